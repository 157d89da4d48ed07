#include "base/fail.h"
#include "base/text.h"
#include "bindings.h"

namespace trimpot::python {
namespace {

void raise(const char* kind, const Error& error) {
  const nb::object type = nb::module_::import_("trimpot._errors").attr(kind);
  const auto [text, code, field] = messageOf(diagnosticOf(error));
  PyErr_SetObject(type.ptr(), type(text, nb::arg("code") = code, nb::arg("field") = field).ptr());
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

}  // namespace trimpot::python

NB_MODULE(_native, module) {
  using namespace trimpot::python;
  nb::set_leak_warnings(false);  // A plugin in a user's global or daemon thread outlives the module.
  nb::register_exception_translator(translate);
  module.attr("version") = TRIMPOT_VERSION;
  bindTracks(module);
  bindJobs(module);
  bindDescription(module);
  bindWorker(module);
  bindLive(module);
  bindBatch(module);
  bindFiles(module);
}
