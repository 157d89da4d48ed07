#include "trimpot/match.h"

#include "api/audio.h"
#include "api/device.h"
#include "api/library_job.h"
#include "match/telling.h"

namespace trimpot {
namespace {

matching::Options searchOf(const MatchOptions& options, std::size_t plugins) {
  matching::Options wanted{
      .takes = options.takes, .seed = options.seed, .loss = options.loss, .workers = options.workers};
  if (!options.free.empty()) wanted.free.resize(plugins);
  for (const auto& [name, low, high, place] : options.free) {
    if (place >= plugins) fail("{}: the chain has no plugin at place {}. Places count from 0", option("free"), place);
    AxisChoice choice = wanted.free[place].value_or(AxisChoice());
    choice.include.push_back(name);
    if (!low.empty() || !high.empty()) choice.ranges.push_back({name, {low, high}});
    wanted.free[place] = std::move(choice);
  }
  if (options.ownLoss) {
    wanted.ownLoss = [&](const analysis::Sound& take, const analysis::Sound& target) {
      return options.ownLoss({take.rate, take.channels}, {target.rate, target.channels});
    };
  }
  wanted.progress = [&render = options.render](int done, int most, double) {
    if (render.stop.stop_requested()) throw Stopped();
    if (render.progress) render.progress(static_cast<double>(done) / most);
  };
  return wanted;
}

}  // namespace

Match match(const Devices& chain, const Audio& target, const Audio& input, const MatchOptions& options) {
  return inLibrary([&] {
    const LibraryJob job(chain, input, options.render);
    if (job.project.tail || !job.project.plotFile.empty())
      fail("match goes by the target's length. Give it no length or plot");
    checkedChannels(target, "the target");
    const analysis::Sound wanted{target.rate, target.channels};
    Client client(DeviceAccess::engineOf(chain.front()), supervisionOf(options.render));
    auto result = matching::match(job.project, job.arrays, wanted, client, searchOf(options, chain.size()));
    Match found{.loss = nameOf(result.loss),
                .errorDb = result.errorDb,
                .residualDb = result.residualDb,
                .history = result.history,
                .offset = result.offset,
                .interrupted = result.isInterrupted,
                .text = toText(result),
                .svg = toSvg(result, wanted)};
    found.audio = {result.audio.rate, std::move(result.audio.channels)};
    for (const auto& value : result.values) {
      found.set.push_back({value.setting.name, value.setting.value, value.place});
      found.shown.push_back({value.name, value.shown, value.place});
      if (value.isUncertain) found.uncertain.push_back(found.shown.back());
    }
    return found;
  });
}

}  // namespace trimpot
