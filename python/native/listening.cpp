// `measure`, `compare`, `test` and `check`. Each gives JSON, a text and a picture.
#include "arrays.h"
#include "base/text.h"
#include "batch/golden_report.h"
#include "check/report.h"
#include "client/checks.h"
#include "engine.h"
#include "io/audio/audio_file.h"
#include "measure/measure.h"
#include "measure/pieces.h"

namespace trimpot::python {
namespace {

using Told = std::tuple<std::string, std::string, std::string>;
using Words = std::vector<std::string>;

// An array, or else the file of that name.
std::unique_ptr<AudioSource> openGiven(const Path& name, const std::optional<AudioIn>& samples, int rate,
                                       std::vector<Message>& warnings) {
  if (!samples) return openAudio(name, collectInto(warnings));
  std::vector<const float*> channels(samples->shape(0));
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = samples->data() + i * samples->shape(1);
  return measuring::sourceOf(std::move(channels), samples->shape(1), rate, name);
}

Told tell(const measuring::Results& results) {
  return {toJson(results, true), validUtf8(toText(results)), toHtml(results)};
}

Told measureChain(PythonEngine& engine, const Project& job, Words only, std::size_t place, const Pairs& sweep) {
  measuring::Options options{std::move(only)};
  if (!sweep.empty()) options.sweep = {place, sweep.front().first};
  for (const auto& [name, value] : sweep) options.sweep->values.push_back(value);
  return tell(Loan(engine).warnAfter([&](Client& client) { return measuring::measureChain(job, client, options); }));
}

Told measureAudio(const Path& name, const std::optional<AudioIn>& samples, int rate) {
  std::vector<Message> warnings;
  measuring::Results results;
  {
    const ReleasedGil released;
    results.parts = {measuring::measureLoudness(*openGiven(name, samples, rate, warnings), name, heedSignals)};
  }
  warn(warnings);
  return tell(results);
}

Told compareAudio(const Path& a, const std::optional<AudioIn>& samplesOfA, const Path& b,
                  const std::optional<AudioIn>& samplesOfB, int rate, const std::string& tolerance) {
  std::vector<Message> warnings;
  std::optional<ReleasedGil> released(std::in_place);
  const measuring::CompareOptions options{
      .tolerance = withPlace([] { return option("tolerance"); }, [&] { return measuring::toleranceOf(tolerance); }),
      .tick = heedSignals};
  const auto contrast = measuring::contrast(openGiven(a, samplesOfA, rate, warnings), a,
                                            openGiven(b, samplesOfB, rate, warnings), b, options);
  released.reset();
  warn(warnings);
  return {lineOf(contrast.json()), "", contrast.svg()};
}

Told testJobs(PythonEngine& engine, const Path& jobs, bool updates, int workers, const std::optional<Path>& failures) {
  const ReleasedGil released;
  const auto outcomes = runGoldenTests(
      jobs, engine, {updates, workers, failures.value_or(""), [](std::size_t, std::size_t) { heedSignals(); }});
  return {toJson(outcomes), validUtf8(toText(outcomes, jobs)), toJunit(outcomes, jobs)};
}

Told checkPlugin(PythonEngine& engine, const Path& plugin, const Path& old, const nb::dict& given) {
  CheckRequest request{{.named = plugin, .program = engine.program(), .oldNamed = old}};
  const auto take = [&]<class Value>(const char* key, Value& target) {
    if (!given[key].is_none()) target = nb::cast<Value>(given[key]);
  };
  Pairs settings;
  Path preset;
  take("only", request.only);
  take("skip", request.skip);
  take("seed", request.plan.seed);
  take("parameters", request.plan.mostParameters);
  take("timeout", request.plan.timing.timeout);
  take("rates", request.plan.rates);
  take("program", request.plan.initial.program);
  take("preset", preset);
  take("set", settings);
  request.presetFile = preset;
  for (const auto& [name, value] : settings) request.plan.initial.settings.push_back({name, value});
  const auto outcomes = Loan(engine).warnAfter(
      [&](Client& client) { return runChecks(request, client.supervision, [](const char*, double) {}); });
  return {check::toJson(outcomes), validUtf8(check::toText(outcomes)), check::toJunit(outcomes)};
}

}  // namespace

void bindListening(nb::module_& module, nb::class_<PythonEngine>& engine) {
  engine.def("measure", measureChain)
      .def("test", testJobs, nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("check", checkPlugin);
  module.def("measure", measureAudio, nb::arg(), nb::arg().none(), nb::arg());
  module.def("compare", compareAudio, nb::arg(), nb::arg().none(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
}

}  // namespace trimpot::python
