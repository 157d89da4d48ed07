// The engine, and what Python asks of it besides audio.
#include "engine.h"

#include "arrays.h"
#include "base/text.h"
#include "batch/job_runner.h"
#include "client/catalog.h"
#include "client/daw_export.h"
#include "formats/preset_file.h"
#include "interchange/project_file.h"
#include "platform/paths.h"
#include "platform/run_loop.h"
#include "report/json.h"
#include "verify/verify.h"

namespace trimpot::python {
namespace {

constexpr double lookPeriod = 0.04;

// Both are for the one plugin of `job`.
auto adjust(PythonEngine& engine, const Project& job, const Pairs& more, int before, int after, bool withParameters,
            const std::vector<std::pair<std::uint32_t, double>>& readings) {
  Request::Adjust request{job.master().chain.at(0), job.timing,    {}, std::to_string(before),
                          std::to_string(after),    withParameters};
  for (const auto& [name, value] : more) request.more.push_back({name, value});
  for (const auto& [id, value] : readings) request.readings.push_back({ParamId{id}, {value}});
  Loan loan(engine);
  auto [description, resolved, replaced] = loan([&](Client& client) { return client.adjust(std::move(request)); });
  nb::list values;
  for (const ParamId id : replaced) values.append(nb::make_tuple(raw(id), nb::none()));
  for (const auto& [id, value, lasting] : resolved) {
    values.append(lasting ? nb::make_tuple(lasting->name, lasting->value) : nb::make_tuple(raw(id), value.value));
  }
  return std::tuple(std::move(description), std::move(values), std::move(loan.warnings));
}

nb::bytes saveState(PythonEngine& engine, const Project& job) {
  return bytesOf(Loan(engine).warnAfter(
      [&](Client& client) { return encodePreset(client.save(job.master().chain.at(0), job.timing, true)); }));
}

Project openProject(PythonEngine& engine, const Path& path, bool skipsUnsupported) {
  return Loan(engine).warnAfter(
      [&](Client& client) { return readProject(path, readOptions(client, skipsUnsupported)); });
}

std::string scan(PythonEngine& engine, const std::vector<Path>& folders) {
  return Loan(engine).warnAfter([&](Client& client) {
    return toJson(scanInWorkers({folders.begin(), folders.end()}, engine.program(), client.supervision));
  });
}

// As JSON, and as text.
std::pair<std::string, std::string> verifyJob(PythonEngine& engine, const Project& job, const HeldArrays& inputs,
                                              std::optional<double> span) {
  constexpr std::size_t columns = 100;
  const auto verdict = Loan(engine).warnAfter(
      [&](Client& client) { return verify::examine(job, client, {.span = span}, inputs.arrays); });
  return {toJson(verdict, FrontEnd::python, {}), validUtf8(toText(verdict, FrontEnd::python, columns))};
}

}  // namespace

PythonEngine::PythonEngine() : Engine(workerProgram()) {
  const auto numpy = nb::module_::import_("numpy");
  empty_ = numpy.attr("empty");
  float32_ = numpy.attr("dtype")("float32");
}

nb::object PythonEngine::emptyAudio(std::optional<int> channels, std::size_t frames) const {
  return channels ? empty_(nb::make_tuple(*channels, frames), float32_) : empty_(frames, float32_);
}

Loan::Loan(PythonEngine& engine, bool spins) : client(engine, {.spins = spins}), nextLook_(secondsNow() + lookPeriod) {
  client.supervision.warn = collectInto(warnings);
  client.supervision.tick = [this, &engine](const Vitals&) {
    if (engine.isCancelled) throw Stopped();
    if (secondsNow() < nextLook_) return;
    nextLook_ = secondsNow() + lookPeriod;
    heedSignals();
  };
}

void bindEngine(nb::module_& module) {
  nb::class_<PythonEngine> engine(module, "Engine");
  engine.def(nb::init<>())
      .def("adjust", adjust)
      .def("save", saveState)
      .def("scan", scan)
      .def("verify", verifyJob, nb::arg(), nb::arg(), nb::arg().none())
      .def("open_project", openProject)
      .def("run_job",
           [](PythonEngine& self, const std::string& job, const Path& folder, int recycle) {
             return Loan(self)([&](Client& client) { return runJob(client, job, folder, recycle); });
           })
      .def("cancel", [](PythonEngine& self) { self.isCancelled = true; })
      .def(
          "restart", [](PythonEngine& self) { self.restart({.tick = [](const Vitals&) { heedSignals(); }}); },
          WithoutGil())
      .def(
          "close", [](PythonEngine& self) { self.close({.tick = [](const Vitals&) { heedSignals(); }}); }, WithoutGil())
      .def_prop_ro("closed", [](const PythonEngine& self) { return self.isClosed(); });
  bindTakes(module, engine);
  bindDelivery(module, engine);
  bindListening(module, engine);
  bindMatching(module, engine);
}

}  // namespace trimpot::python
