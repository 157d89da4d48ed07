#include "base/fail.h"
#include "base/text.h"
#include "bindings.h"

namespace trimpot::python {
namespace {

void raise(const char* kind, const Error& error) {
  const nb::object type = nb::module_::import_("trimpot._errors").attr(kind);
  PyErr_SetString(type.ptr(), inPythonWords(diagnosticOf(error).in(FrontEnd::python)).c_str());
}

void translate(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const PluginError& error) {
    raise("PluginError", error);
  } catch (const Error& error) {
    raise("Error", error);
  }
}

}  // namespace

std::string inPythonWords(const std::string& message) {
  constexpr std::pair<std::string_view, std::string_view> words[] = {
      {"audio (-i), MIDI (--midi), or a length (--tail SECONDS)", "audio, midi= or duration="},
      {"`trimpot info`", "`.parameters`"},
      {"`.parameters` lists a plugin's buses", "printing a plugin lists its buses"},
      {"`trimpot scan`", "`trimpot.scan()`"},
      {"Lower a level, or write WAV with --sample-format float32", "Lower a level"},
      {"--tail SECONDS", "tail=SECONDS"},
      {"--load-wait", "load_wait"},
      {"--mpe-map", "mpe_map"},
      {"--set", "set()"}};
  constexpr std::string_view keywords[] = {"tail",    "rate",    "block",  "resolution", "bpm", "preroll",
                                           "timeout", "program", "preset", "sidechain",  "mpe"};
  std::string text = validUtf8(message);
  const auto replace = [&](std::string_view from, std::string_view to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
      text.replace(at, from.size(), to);
  };
  for (const auto& [from, to] : words) replace(from, to);
  for (const auto keyword : keywords) replace("--" + std::string(keyword), keyword);
  return text;
}

}  // namespace trimpot::python

NB_MODULE(_native, module) {
  using namespace trimpot::python;
  nb::set_leak_warnings(false);  // A plugin in a user's global or daemon thread outlives the module.
  nb::register_exception_translator(translate);
  module.attr("version") = TRIMPOT_VERSION;
  bindJobs(module);
  bindDescription(module);
  bindWorker(module);
  bindBatch(module);
  bindFiles(module);
}
