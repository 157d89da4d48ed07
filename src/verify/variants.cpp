#include "verify/variants.h"

#include <algorithm>
#include <numbers>

namespace trimpot::verify {
namespace {

std::size_t countPlugins(const Project& job, bool (*test)(const PluginSpec&)) {
  std::size_t count = 0;
  for (const Track& track : job.tracks)
    count += std::ranges::count_if(track.chain, [=](const PluginSpec& each) { return !each.bypass && test(each); });
  return count;
}

}  // namespace

bool hasLanes(const Project& job) {
  return countPlugins(job, [](const PluginSpec& each) { return !each.lanes.empty() || !each.automationFiles.empty(); });
}

bool mayCutBlocks(const Project& job) {
  return job.timing.split && (hasLanes(job) || !job.tempo.empty() || !job.signatures.empty() ||
                              std::ranges::any_of(job.tracks, &Track::hasMidi));
}

bool reuses(const Project& job) {
  return countPlugins(job, [](const PluginSpec& each) { return each.reuses; });
}

double longPreroll(const Project& job, std::size_t number) {
  constexpr double shortest = 12, longest = 1800;
  const double least = std::clamp(3 * job.timing.preroll.value_or(0), shortest, longest);
  // Multiples of the golden ratio fall evenly into any period.
  const Frames spaced =
      job.timing.frames(least * (1 + 0.9 * std::fmod(std::numbers::phi * static_cast<double>(number), 1)));
  // A plugin that gathers blocks of its own is met at each place in them.
  const Frames frames = spaced / 256 * 256 + 32 * static_cast<Frames>(number);
  return static_cast<double>(frames) / job.timing.rate;
}

double longWait(const Project& job) {
  // Plugins wait one after another.
  constexpr double inAll = 2, leastEach = 0.25, longest = 86400;
  const auto plugins = static_cast<double>(countPlugins(job, [](const PluginSpec&) { return true; }));
  return std::min(2 * job.timing.loadWait + std::max(std::round(4 * inAll / std::max(plugins, 1.0)) / 4, leastEach),
                  longest);
}

Project withPreroll(Project job, double seconds) {
  job.timing.preroll = seconds;
  return job;
}

Project withWait(Project job, double seconds) {
  job.timing.loadWait = seconds;
  return job;
}

Project withPace(Project job, std::optional<double> pace) {
  job.timing.pace = pace;
  return job;
}

Project withLanesHeld(Project job) {
  job.timing.excerpt.value().lanes = JobExcerpt::Lanes::onlyCut;
  return job;
}

Project withoutLaneCuts(Project job, int block) {
  job.timing.excerpt.value().lanes = JobExcerpt::Lanes::doNothing;
  job.timing.block = block;
  return job;
}

Project withWholeBlocks(Project job, int block) {
  job.timing.split = false;
  job.timing.block = block;
  return job;
}

Project withOtherCuts(Project job) {
  // Primes, so that hardly a cut falls where it did.
  job.timing.block = job.timing.block == 331 ? 229 : 331;
  return job;
}

Project withReuse(Project job, bool reuses) {
  for (Track& track : job.tracks) {
    for (PluginSpec& plugin : track.chain) plugin.reuses = reuses;
  }
  return job;
}

Project withoutSettings(Project job) {
  for (Track& track : job.tracks) {
    for (PluginSpec& plugin : track.chain) {
      plugin.initial = {};
      plugin.presetFile.clear();
      plugin.lanes.clear();
      plugin.automationFiles.clear();
      plugin.mpeMaps.clear();
    }
  }
  return job;
}

Project brokenOff(Project job) {
  constexpr double longest = 0.37;
  JobExcerpt& excerpt = job.timing.excerpt.value();
  excerpt.to = excerpt.from + std::min((excerpt.to - excerpt.from) / 2, longest);
  return withPace(std::move(job), {});
}

}  // namespace trimpot::verify
