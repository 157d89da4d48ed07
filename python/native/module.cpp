#include "base/fail.h"
#include "base/text.h"
#include "bindings.h"
#include "platform/process.h"

namespace trimpot::python {
namespace {

void raise(const char* kind, const Error& error) {
  const auto [text, code, field] = messageOf(diagnosticOf(error));
  try {
    const nb::object type = nb::module_::import_("trimpot._errors").attr(kind);
    PyErr_SetObject(type.ptr(), type(text, nb::arg("code") = code, nb::arg("field") = field).ptr());
  } catch (nb::python_error& interruption) {
    interruption.restore();  // Making the exception runs Python, and so the handler of a signal that has just come.
  }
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

Message messageOf(const Diagnostic& diagnostic) {
  return {validUtf8(diagnostic.in(FrontEnd::python)), nameOf(diagnostic.code), validUtf8(diagnostic.field())};
}

void warn(const std::vector<Message>& warnings) {
  for (const auto& [text, code, field] : warnings)
    nb::module_::import_("trimpot._errors").attr("warn")(text, code, field);
}

void heedSignals() {
  if (!isFirstThread()) return;  // No other runs handlers, so none should wait for the GIL to find that out.
  const nb::gil_scoped_acquire acquired;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

}  // namespace trimpot::python

NB_MODULE(_native, module) {
  using namespace trimpot::python;
  nb::set_leak_warnings(false);  // A plugin in a user's global or daemon thread outlives the module.
  nb::register_exception_translator(translate);
  module.attr("version") = TRIMPOT_VERSION;
  bindDocument(module);
  bindDescription(module);
  bindEngine(module);
  bindLive(module);
  bindBatch(module);
  bindFiles(module);
}
