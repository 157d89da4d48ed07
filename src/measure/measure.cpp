#include "measure/measure.h"

#include "analysis/loudness.h"
#include "base/table.h"
#include "base/text.h"
#include "measure/pieces.h"
#include "measure/subject.h"
#include "project/validation.h"

namespace trimpot::measuring {
namespace {

struct PartKind {
  std::string_view name;
  Part (*measure)(Subject&);
};
constexpr std::array<PartKind, 5> partKinds{{{"response", measureResponse},
                                             {"harmonics", measureHarmonics},
                                             {"dynamics", measureDynamics},
                                             {"decay", measureDecay},
                                             {"cpu", measureCpu}}};

std::vector<PartKind> choose(std::vector<std::string> only) {
  std::vector<std::string> names;
  names.reserve(partKinds.size());
  for (const PartKind& kind : partKinds) names.emplace_back(kind.name);
  for (auto& name : only) {
    if (name == "intermodulation" || name == "aliasing" || name == "noise" || name == "crosstalk") name = "harmonics";
    if (std::ranges::count(names, name) == 0)
      fail("{}: there is no part \"{}\". Give {}", option("only"), name, quotedList(names));
  }
  std::vector<PartKind> chosen;
  std::ranges::copy_if(partKinds, std::back_inserter(chosen),
                       [&](const PartKind& kind) { return only.empty() || std::ranges::count(only, kind.name) > 0; });
  return chosen;
}

}  // namespace

Results measureChain(Project job, Client& client, const Options& options) {
  constexpr int lowestRate = 8000;
  constexpr std::size_t mostValues = 64;
  const auto kinds = choose(options.only);
  checkTiming(job.timing);
  if (job.timing.rate < lowestRate) fail("{}: a measurement needs {} Hz or more", option("rate"), lowestRate);
  const Sweep sweep = options.sweep.value_or(Sweep{.values = {""}});
  if (sweep.values.empty() || sweep.values.size() > mostValues)
    fail("{}: give from 1 to {} values", option("sweep"), mostValues);
  if (sweep.place >= job.master().chain.size())
    fail("{}: the chain has no plugin at place {}", option("sweep"), sweep.place);
  client.supervision.timeout = job.timing.timeout;
  locatePlugins(job, [&](const std::string& plugin) { return client.locate(plugin); });

  Results results{.rate = job.timing.rate, .swept = sweep.parameter};
  for (const std::string& value : sweep.values) {
    Project own = job;
    if (options.sweep) own.master().chain[sweep.place].initial.settings.push_back({sweep.parameter, value});
    Subject subject(client, std::move(own));
    for (const PartKind& kind : kinds) {
      if (subject.channels() == 0 && kind.name != "cpu") {
        if (options.only.empty()) continue;
        fail("{}: the first plugin has no audio input, so it has no {}. Give cpu, or render it and measure the file",
             option("only"), kind.name);
      }
      if (options.progress)
        options.progress(std::string(kind.name), static_cast<double>(results.parts.size()) /
                                                     static_cast<double>(kinds.size() * sweep.values.size()));
      Part& part = results.parts.emplace_back(kind.measure(subject));
      part.value = value;
      if (subject.channels() == 0)
        part.caveats.emplace_back("It was played four notes. With no audio input, it has no other part to measure.");
    }
    std::vector<std::string> names;
    for (const auto& entry : subject.report().plugins) names.push_back(entry.plugin.name);
    results.title = joined(names, " → ");
  }
  std::ranges::stable_sort(results.parts, {},
                           [](const Part& part) { return std::ranges::find(partKinds, part.name, &PartKind::name); });
  return results;
}

Part measureLoudness(AudioSource& source, const std::string& name, const std::function<void()>& tick) {
  const AudioFormat format = source.format();
  auto meter = withPlace([&] { return name; }, [&] { return std::make_unique<analysis::LoudnessMeter>(format); });
  Pieces pieces(source, format.rate);
  std::vector<double> times, levels;
  double seconds = 0;
  while (const std::size_t frames = pieces.next()) {
    tick();
    meter->write(pieces.starts(), frames);
    seconds += static_cast<double>(frames) / format.rate;
    if (seconds < 3) continue;
    times.push_back(seconds);
    levels.push_back(meter->shortTerm());
  }
  const double loudness = meter->integrated();
  Part part{name,
            {{"lufs", "Loudness", "LUFS", loudness},
             {"range", "Range", "LU", std::isfinite(loudness) ? meter->range() : NAN},
             {"true_peak", "True peak", "dBTP", meter->truePeak()},
             {"peak_db", "Peak", "dBFS", meter->peak()},
             {"duration", "Length", "s", seconds}},
            {{"seconds", times}, {"short_term", levels}}};
  if (times.size() > 1)
    part.plots = {{"seconds", "short_term", {"Loudness of the last 3 s", "s", "LUFS", false, false, 6, 60}}};
  if (!std::isfinite(loudness)) {
    part.caveats.emplace_back(seconds < 0.4 ? "it is shorter than the 0.4 s that a loudness needs."
                                            : "it is silent, or below -70 LUFS.");
  } else if (seconds < 10) {
    part.caveats.emplace_back("a range means little in under 10 s.");
  }
  return part;
}

}  // namespace trimpot::measuring
