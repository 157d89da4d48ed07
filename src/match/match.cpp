#include "match/match.h"

#include <algorithm>

#include "analysis/difference.h"
#include "base/text.h"
#include "match/search.h"
#include "match/telling.h"
#include "project/validation.h"

namespace trimpot::matching {
namespace {

constexpr int fewestTakes = 10, mostTakes = 1'000'000;
constexpr std::size_t mostAxes = 128;

void checkRequest(const Project& job, const analysis::Sound& target, const Options& options) {
  const std::vector<std::string> losses{"waveform", "spectral", "style"};
  if (!options.loss.empty() && std::ranges::count(losses, options.loss) == 0)
    fail<Code::unknownName>("{}: there is no \"{}\". Give {}", option("loss"), options.loss, quotedList(losses));
  if (options.takes && (*options.takes < fewestTakes || *options.takes > mostTakes))
    fail<Code::outOfRange>("{} is {}. Give {} to {}", option("takes"), *options.takes, fewestTakes, mostTakes);
  if (options.workers < 0) fail<Code::outOfRange>("{} is {}. Give a count", option("workers"), options.workers);
  if (target.frames() > static_cast<std::size_t>(mostSeconds) * target.rate)
    fail("the target is longer than {} s. A few seconds of it are enough, and far quicker", mostSeconds);
  for (const auto& channel : target.channels) {
    if (!std::ranges::all_of(channel, [](float sample) { return std::isfinite(sample); }))
      fail("the target has samples that are not finite. Replace them");
  }
  if (!(analysis::levelOf(target) > 0)) fail("the target is silent, so there is nothing to match. Give another");
  if (target.rate != job.timing.rate)
    fail("the target is at {} Hz, and the input at {}. Give both at one rate", target.rate, job.timing.rate);
  if (!job.master().input.exists() && !job.master().midi.exists())
    fail("there is nothing to play. Give the audio that went in, or {} for an instrument", option("midi"));
}

std::vector<FreeAxis> freeAxesOf(const Project& job, Client& client, const Options& options) {
  std::vector<FreeAxis> axes;
  const auto& chain = job.master().chain;
  for (std::size_t place = 0; place < chain.size(); ++place) {
    const auto choice = options.free.empty() ? AxisChoice() : options.free.at(place);
    if (!choice || (chain[place].bypass && options.free.empty())) continue;
    if (chain[place].bypass) fail("{}: the plugin at place {} is bypassed. Leave it out", option("free"), place);
    for (Axis& axis : client.axes(chain[place], job.timing, *choice)) axes.push_back({std::move(axis), place});
  }
  if (axes.empty()) fail("no parameter is free to move. Name some in {}", option("free"));
  if (axes.size() > mostAxes)
    fail("{} parameters are free, and the most is {}. Name those that matter in {}", axes.size(), mostAxes,
         option("free"));
  return axes;
}

void warnOfOutcome(const Result& result, const Takes& takes, const Takes::Take& last, const Warn& warn) {
  for (const Diagnostic& warning : last.warnings) warn(warning);
  if (const auto& failures = takes.failures(); !failures.empty()) {
    warn({Code::skipped, say("{} of {} takes failed, and the search went on without them. The first: {}",
                             failures.size(), takes.count(), failures.front().whole())});
  }
  const double far = result.loss == Loss::waveform ? -30 : 1;
  if (result.errorDb > far && (result.loss == Loss::waveform || result.loss == Loss::spectral)) {
    warn({Code::unmatched,
          say("the target was not reached: {}. The plugin cannot make it, or needs more {} or other {} parameters",
              errorText(result), option("takes"), option("free"))});
  }
}

}  // namespace

Result match(Project job, const Arrays& arrays, const analysis::Sound& target, Client& client, const Options& options) {
  checkRequest(job, target, options);
  job.master().returnsAudio = job.fixesRate = true;
  job.delivery.refuse("match compares the plugins' own output");
  job.tail = 0;
  if (options.loss == "style" && !job.master().input.exists()) job.tail = 1;
  checkProject(job);
  locatePlugins(job, [&](const std::string& plugin) { return client.locate(plugin); });
  const auto axes = freeAxesOf(job, client, options);
  job.timing.isQuiet = true;  // Only now, since it lasts, and that worker was the caller's.
  const int most = options.takes.value_or(std::clamp(50 * static_cast<int>(axes.size()), 100, 2000));

  Takes takes(job, arrays, axes, client.program(), options, most);
  Search search(takes, axes, target, options, !job.master().input.exists());
  Result result;
  std::vector<bool> uncertain(axes.size(), true);
  std::optional<Takes::Take> last;
  try {
    const int kept = search.takesToFindUncertain();
    takes.limit = most - 1 - (3 * kept <= most ? kept : 0);
    search.run();
    takes.limit = most - 1;
    uncertain = search.findUncertain();
    // The best of many takes of a random plugin is a lucky one, so the figures are those of another.
    last = takes.repeat(takes.best(search.loss()).trial.point, search.loss());
    if (last->failure) raise(*last->failure);
  } catch (const Stopped&) {
    if (takes.best(search.loss()).sound.channels.empty()) throw;
    result.isInterrupted = true;
    last = takes.best(search.loss());
  }

  result.loss = search.loss();
  result.errorDb = last->error(result.loss);
  if (options.loss != "style") result.residualDb = takes.judge().residualDb(last->sound);
  result.history = takes.history(result.loss);
  result.offset = takes.judge().offset();
  auto report = last->plugins.begin();
  for (std::size_t place = 0, i = 0; place < job.master().chain.size(); ++place) {
    const Report::Plugin played = job.master().chain[place].bypass ? Report::Plugin() : *report++;
    result.plugins.push_back(played.plugin.name);
    for (; i < axes.size() && axes[i].place == place; ++i) {
      const auto id = std::ranges::find(played.settingIds, axes[i].id) - played.settingIds.begin();
      const Setting setting = takes.settingAt(i, last->trial.point[i]);
      const auto& shown = id < std::ssize(played.settingIds) ? played.settings[id].value : setting.value;
      result.values.push_back({place, axes[i].name, setting, shown, uncertain[i]});
    }
  }
  if (client.supervision.warn) warnOfOutcome(result, takes, *last, client.supervision.warn);
  result.audio = std::move(last->sound);
  return result;
}

}  // namespace trimpot::matching
