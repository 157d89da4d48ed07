// The rule that a plugin's delay is the one that it reports.
#include "base/text.h"
#include "check/experiments.h"

namespace trimpot::check {
namespace {

constexpr Requirement reportsItsDelay{"The latency that a plugin reports is the delay of its output.", Topic::latency};
constexpr Requirement keepsDelayInBypass{
    "The reported latency is the delay in bypass too, since the host goes on making up for it.", Topic::latency};
constexpr Requirement announcesLatency{"A plugin whose latency changes while it is active tells the host.",
                                       Topic::latency};

// To these a delay is the effect, and none of the host's business.
bool delaysOnPurpose(const PluginInfo& plugin) {
  const auto words = fold(plugin.category + ' ' + plugin.name);
  return std::ranges::any_of(std::array{"delay", "echo", "verb", "modulation", "chorus", "flang", "vibrato", "pitch",
                                        "spatial", "surround", "granular", "glitch"},
                             [&](const char* word) { return words.find(word) != std::string::npos; });
}

void measureDelay(Trial& trial, const Parameter* bypass) {
  const Settings settings = bypass ? Settings{{bypass->id, {1}}} : Settings{};
  const char* what = bypass ? "the delay in bypass" : "the delay";
  const Capture capture = soundOf(trial, settings);
  const auto [delay, likeness] = isAudible(capture) ? findDelay(capture) : Delay{};
  const Frames off = std::abs(delay - capture.latency);

  // Any filter moves the peak a little, so only an unchanged signal is judged to the sample.
  const bool isUnchanged = likeness > 0.999, isRecognisable = likeness > 0.9;
  if (isUnchanged ? off == 0 : likeness > 0.5 && off <= 2) {
    trial.measured(fmt::format("{} of {}", what, counted(capture.latency, "sample")));
  } else if (!isRecognisable) {
    trial.unmeasurable(fmt::format("{}, as the input cannot be recognised in the output", what));
  } else if (!bypass && delay > capture.latency && delaysOnPurpose(trial.survey().plugin)) {
    trial.unmeasurable(
        fmt::format("{}, as the {} that were heard may be the effect itself", what, counted(delay, "sample")));
  } else {
    trial.report(isUnchanged || off > 16 ? Severity::error : Severity::warning,
                 bypass ? keepsDelayInBypass : reportsItsDelay, bypass,
                 fmt::format("it reports {}, and {} is {}", counted(capture.latency, "sample"), what, delay),
                 trial.command(settings));
  }
}

void checkAnnouncement(Trial& trial) {
  std::unique_ptr<Specimen> specimen;
  for (const auto& setting : changeAll(trial)) {
    if (!specimen) specimen = trial.fresh();
    specimen->rest(Specimen::detour);
    specimen->set({setting});
    specimen->rest(Specimen::detour);
    const auto isStale = [&] { return specimen->latency() != specimen->knownLatency(); };
    if (isStale()) specimen->rest();
    for (int i = 0; i < 10 && isStale(); ++i) specimen->linger(0.03);
    if (!isStale()) continue;
    return trial.report(
        Severity::error, announcesLatency, nullptr,
        fmt::format("its latency went from {} to {} once {} was set, and it asked for no restart",
                    specimen->knownLatency(), counted(specimen->latency(), "sample"), trial.sampled(setting.id).name));
  }
}

}  // namespace

void checkLatency(Trial& trial) {
  checkAnnouncement(trial);
  if (trial.survey().inputChannels == 0) return trial.unmeasurable("the delay, as the plugin has no audio input");
  measureDelay(trial, nullptr);
  const auto& sample = trial.sample();
  const auto bypass = std::ranges::find_if(sample, [](const Parameter& parameter) { return parameter.flags.bypass; });
  if (bypass != sample.end()) measureDelay(trial, &*bypass);
}

}  // namespace trimpot::check
