#include "trimpot/listen.h"

#include "api/audio.h"
#include "api/device.h"
#include "api/library_job.h"
#include "batch/golden_report.h"
#include "check/report.h"
#include "client/checks.h"
#include "measure/measure.h"
#include "measure/pieces.h"
#include "platform/paths.h"

namespace trimpot {
namespace {

std::unique_ptr<AudioSource> readerOf(const Audio& audio, const char* name) {
  return measuring::sourceOf(checkedChannels(audio, name), audio.channels.empty() ? 0 : audio.channels.front().size(),
                             audio.rate, name);
}

Measurement measurementOf(const measuring::Results& results) {
  Measurement measurement{.text = toText(results), .html = toHtml(results)};
  for (const auto& part : results.parts) {
    auto& own = measurement.parts.emplace_back(
        Measurement::Part{.name = part.name, .value = part.value, .caveats = part.caveats});
    for (const auto& figure : part.figures) own.figures[figure.key] = figure.value;
    for (const auto& [key, values] : part.series) own.curves[key] = values;
  }
  return measurement;
}

Difference differenceOf(const measuring::Contrast& contrast) {
  const auto& found = contrast.found;
  return {contrast.isSame(),     found.residual,         found.peak,         found.gain,    found.spectral(),
          found.firstDifference, found.alignment.offset, contrast.account(), contrast.svg()};
}

}  // namespace

Measurement measure(const Devices& chain, const MeasureOptions& options) {
  return inLibrary([&] {
    const LibraryJob job(chain, {options.rate}, options.render);
    const Project& project = job.project;
    if (project.master().midi.exists() || project.sidechain.exists() || project.tail || !project.plotFile.empty())
      fail("measure plays signals of its own. Give it no MIDI, sidechain, length or plot");
    measuring::Options wanted{options.only};
    for (const auto& [parameter, value, place] : options.sweep) {
      if (!wanted.sweep) wanted.sweep = {place, parameter};
      if (wanted.sweep->place != place || wanted.sweep->parameter != parameter)
        fail("{}: give values of one parameter", option("sweep"));
      wanted.sweep->values.push_back(value);
    }
    Client client(DeviceAccess::engineOf(chain.front()), supervisionOf(options.render));
    return measurementOf(measuring::measureChain(project, client, wanted));
  });
}

Measurement measure(const Audio& audio) {
  return inLibrary([&] {
    return measurementOf({.parts = {measuring::measureLoudness(*readerOf(audio, "the audio"), "the audio", [] {})}});
  });
}

Difference compare(const Audio& a, const Audio& b, const std::string& tolerance) {
  return inLibrary([&] {
    return differenceOf(
        measuring::contrast(readerOf(a, "a"), "a", readerOf(b, "b"), "b", {measuring::toleranceOf(tolerance)}));
  });
}

Difference compareFiles(const std::string& a, const std::string& b, const std::string& tolerance) {
  return inLibrary([&] {
    return differenceOf(
        measuring::contrastFiles(a, b, {.tolerance = measuring::toleranceOf(tolerance), .warn = warnOnStandardError}));
  });
}

TestReport testJobs(const std::string& jobFile, const TestOptions& options) {
  return inLibrary([&] {
    if (options.workers < 0) fail("{} is {}. Give a count, or 0 for all cores", option("workers"), options.workers);
    const auto heedStop = [&](std::size_t, std::size_t) {
      if (options.stop.stop_requested()) throw Stopped();
    };
    Engine engine(workerProgram());
    const auto outcomes =
        runGoldenTests(jobFile, engine, {options.update, options.workers, options.failures, heedStop});
    return TestReport{std::ranges::none_of(outcomes, &GoldenOutcome::hasFailed), toText(outcomes, jobFile),
                      toJson(outcomes), toJunit(outcomes, jobFile)};
  });
}

TestReport checkPlugin(const std::string& plugin, const CheckOptions& options) {
  return inLibrary([&] {
    if (!options.old.empty() &&
        !(options.rates.empty() && options.preset.empty() && options.program.empty() && options.set.empty()))
      fail("a comparison with an old plugin takes no rates, preset, program or settings. Leave them out");
    CheckRequest request{{.named = plugin, .program = workerProgram(), .oldNamed = options.old},
                         options.preset,
                         options.only,
                         options.skip};
    check::Plan& plan = request.plan;
    plan.seed = options.seed.value_or(plan.seed);
    plan.mostParameters = options.parameters.value_or(plan.mostParameters);
    plan.timing.timeout = options.timeout.count();
    if (!options.rates.empty()) plan.rates = options.rates;
    plan.initial.program = options.program;
    for (const auto& setting : options.set) plan.initial.settings.push_back({setting.parameter, setting.value});
    const auto outcomes =
        runChecks(request, supervisionOf({.warn = options.warn, .stop = options.stop}), [](const char*, double) {});
    const auto isClean = [](const check::Outcome& outcome) { return outcome.count(check::Severity::error) == 0; };
    return TestReport{std::ranges::all_of(outcomes, isClean), check::toText(outcomes), check::toJson(outcomes),
                      check::toJunit(outcomes)};
  });
}

}  // namespace trimpot
