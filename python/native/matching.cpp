// Parameter spaces, and `match`.
#include "analysis/loudness.h"
#include "arrays.h"
#include "base/text.h"
#include "document.h"
#include "engine.h"
#include "match/telling.h"

namespace trimpot::python {
namespace {

auto copyOf(const analysis::Sound& sound) {
  auto samples = std::make_unique_for_overwrite<float[]>(sound.channels.size() * sound.frames());
  for (std::size_t i = 0; i < sound.channels.size(); ++i)
    std::ranges::copy(sound.channels[i], samples.get() + i * sound.frames());
  return arrayOf(std::move(samples), sound.channels.size(), sound.frames());
}

AxisChoice choiceOf(nb::handle given) {
  AxisChoice choice;
  fromPython(given, choice);
  return choice;
}

// For the one plugin of `job`.
nb::object axesOf(PythonEngine& engine, const Project& job, nb::handle given) {
  const AxisChoice choice = choiceOf(given);
  Loan loan(engine);
  auto axes = loan([&](Client& client) { return client.axes(job.master().chain.at(0), job.timing, choice); });
  std::erase_if(loan.warnings,
                [](const Message& each) { return std::get<1>(each) == nameOf(Code::presetChangedNothing); });
  warn(loan.warnings);
  return toPython(axes);
}

// Runs Python in the middle of a search, where Ctrl-C only ends the search.
template <class Call>
auto withGil(Call call) {
  const nb::gil_scoped_acquire acquired;
  try {
    return call();
  } catch (const nb::python_error& error) {
    if (error.matches(PyExc_KeyboardInterrupt)) throw Stopped();
    throw;
  }
}

nb::tuple match(PythonEngine& engine, const Project& job, const HeldArrays& inputs, const AudioIn& samples,
                const nb::dict& given) {
  analysis::Sound target{job.timing.rate};
  for (std::size_t i = 0; i < samples.shape(0); ++i)
    target.channels.emplace_back(samples.data() + i * samples.shape(1), samples.data() + (i + 1) * samples.shape(1));
  matching::Options options{.seed = castOf<int>(given["seed"]),
                            .loss = castOf<std::string>(given["loss"]),
                            .workers = castOf<int>(given["workers"])};
  if (!given["takes"].is_none()) options.takes = castOf<int>(given["takes"]);
  for (const nb::handle choice : given["free"])
    options.free.push_back(choice.is_none() ? std::nullopt : std::optional(choiceOf(choice)));
  const nb::object ownLoss = given["own_loss"], progress = given["progress"];
  if (!ownLoss.is_none()) {
    options.ownLoss = [&](const analysis::Sound& take, const analysis::Sound& wanted) {
      return withGil([&] { return castOf<double>(ownLoss(copyOf(take), copyOf(wanted))); });
    };
  }
  options.progress = [&](int done, int most, double errorDb) { withGil([&] { progress(done, most, errorDb); }); };
  try {
    const auto result = Loan(engine).warnAfter(
        [&](Client& client) { return matching::match(job, inputs.arrays, target, client, options); });
    nb::list ids;
    for (const auto& value : result.values) ids.append(value.setting.name);
    return nb::make_tuple(toJson(result), validUtf8(toText(result)), toSvg(result, target), copyOf(result.audio), ids);
  } catch (const Stopped&) {
    PyErr_SetNone(PyExc_KeyboardInterrupt);
    throw nb::python_error();
  }
}

double loudnessOf(const AudioIn& samples, int rate) {
  const ReleasedGil released;
  std::vector<const float*> channels(samples.shape(0));
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = samples.data() + i * samples.shape(1);
  analysis::LoudnessMeter meter({static_cast<int>(channels.size()), rate}, false);
  meter.write(channels, samples.shape(1));
  return meter.integrated();
}

}  // namespace

void bindMatching(nb::module_& module, nb::class_<PythonEngine>& engine) {
  engine.def("axes", axesOf).def("match", match);
  module.def("loudness", loudnessOf);
}

}  // namespace trimpot::python
