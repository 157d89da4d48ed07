// Renders to files, an instrument as samples, and the gain for a loudness.
#include "analysis/level_goal.h"
#include "arrays.h"
#include "batch/sampler.h"
#include "document.h"
#include "engine.h"
#include "report/json.h"

namespace trimpot::python {
namespace {

// Gives what the command prints as JSON.
std::string renderFiles(PythonEngine& engine, Project job, const HeldArrays& inputs, const std::vector<Path>& outputs,
                        const std::optional<Path>& sidechain) {
  job.renderToFiles({outputs.begin(), outputs.end()});
  if (sidechain) job.sidechain = {*sidechain};
  Loan loan(engine);
  const Report report = loan.warnAfter([&](Client& client) { return client.render(job, inputs.arrays); });
  std::vector<std::string> warnings;
  warnings.reserve(loan.warnings.size());
  for (const auto& [text, code, field] : loan.warnings) warnings.push_back(text);
  return toJson(report, job.output, warnings);
}

// Gives the samples' paths from its folder.
nb::list saveSfz(PythonEngine& engine, const Project& job, const Path& path, const std::vector<int>& keys,
                 const std::vector<int>& velocities, double hold, int workers) {
  const SamplerOptions options{.output = path,
                               .keys = keys,
                               .velocities = velocities,
                               .hold = hold,
                               .workers = workers,
                               .tick = [](std::size_t, std::size_t) { heedSignals(); }};
  std::vector<Message> warnings;
  std::optional<ReleasedGil> released(std::in_place);
  auto regions = sampleInstrument(job, options, engine, collectInto(warnings));
  released.reset();
  warn(warnings);
  nb::list files;
  for (SampleRegion& region : regions) files.append(toPython(region.file));
  return files;
}

// In decibels, with the warnings.
auto gainFor(const AudioIn& samples, int rate, std::optional<double> loudness, std::optional<double> truePeak) {
  const ReleasedGil released;
  std::vector<const float*> channels(samples.shape(0));
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = samples.data() + i * samples.shape(1);
  analysis::LoudnessMeter meter({static_cast<int>(channels.size()), rate}, false);
  meter.write(channels, samples.shape(1));
  const analysis::LevelGoal goal{loudness, truePeak};
  const double gain = goal.gainFor(meter);
  std::vector<Message> warnings;
  goal.warnOfMiss("the output", {meter.integrated(), meter.truePeak()},
                  {meter.integrated(gain), meter.truePeak() + gain}, collectInto(warnings));
  return std::pair(gain, warnings);
}

}  // namespace

void bindDelivery(nb::module_& module, nb::class_<PythonEngine>& engine) {
  engine.def("render_files", renderFiles, nb::arg(), nb::arg(), nb::arg(), nb::arg().none()).def("save_sfz", saveSfz);
  module.def("gain_for", gainFor, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none());
}

}  // namespace trimpot::python
