// The rules for what a plugin does once its input has stopped.
#include <cfenv>
#include <chrono>

#include "analysis/decibels.h"
#include "base/no_denormals.h"
#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

constexpr Requirement clearsOnReset{"After a reset, nothing that came before it is heard.", Topic::lifecycle};
constexpr Requirement reportsItsTail{
    "The tail that a plugin reports should be as long as its sound: hosts cut it off there.", Topic::tail};
constexpr Requirement staysAwake{"A plugin does not let the host stop processing while it has sound to come.",
                                 Topic::processing};
constexpr Requirement ringsThroughSilence{"A plugin should ring on when the host marks its input as silent.",
                                          Topic::processing};
constexpr Requirement avoidsDenormals{
    "A plugin should keep its decays out of denormal numbers: not every host flushes them, and they are slow.",
    Topic::processing};

constexpr double faintest = 1e-3;

// The plugin's own noise, and what it plays by itself.
double idlePeak(Trial& trial, const Settings& settings, double seconds) {
  return peakIn(trial.fresh(settings)->play(silenceOf(trial.plan().timing.frames(seconds))));
}

struct Peaks {
  double before = 0, after = 0;
};

// Nothing if the format has no such reset.
std::optional<Peaks> peaksAroundReset(Trial& trial, const Settings& settings, bool staysActive, bool isPlayed) {
  const auto specimen = trial.fresh(settings);
  Score held = silenceOf(32 * Score::block);
  if (isPlayed) held.input = {};
  if (isPlayed && trial.survey().takesNotes) held.events = {specimen->note(true, 0)};
  const double before = peakIn(specimen->play(held));
  trial.risk(survives, "in a reset");
  bool hasReset = true;
  staysActive ? specimen->instance().runAudio([&] { hasReset = specimen->processor().reset(); })
              : specimen->deactivate();
  // A filter's last few samples are no echo.
  const double after =
      hasReset ? peakIn(specimen->play(silenceOf(specimen->framesIn(1.5))), specimen->framesIn(0.02)) : 0;
  trial.endRisk();
  return hasReset ? std::optional(Peaks{before, after}) : std::nullopt;
}

// One past the last sample above `threshold`, or 0.
Frames endOfSound(const Capture& capture, double threshold) {
  Frames end = 0;
  for (const auto& channel : capture.channels) {
    for (Frames i = end; i < capture.frames(); ++i) end = std::abs(channel[i]) > threshold ? i + 1 : end;
  }
  return end;
}

class TailMeter {
 public:
  static constexpr double seconds = 3;

  TailMeter(Trial& trial, const Settings& settings, bool flagsSilence) {
    const auto specimen = trial.fresh(settings);
    if (flagsSilence) trial.rules().take(*specimen, Liberty::silenceFlags);
    specimen->rest();
    // A burst, so that an echo comes after a gap.
    const Capture burst = specimen->play({.frames = 4 * Score::block});
    Frames time = 0;
    specimen->around = [&](const Block& block, const Specimen::Process& process) {
      process();
      time += block.frames;
      if (!asleepAt && specimen->processor().isAsleep()) asleepAt = time;
      if (specimen->processor().sleepsIfQuiet()) drowsy.emplace_back(time - block.frames, time);
    };
    declared = specimen->processor().tail();
    tail = specimen->play(silenceOf(specimen->framesIn(seconds)));
    const Frames later = specimen->processor().tail();
    declared = declared < 0 || later < 0 ? -1 : std::max(declared, later);
    threshold = faintest * std::max({peakIn(burst), peakIn(tail), 0.1});
    end = endOfSound(tail, threshold);
  }

  Capture tail;
  double threshold = 0;
  Frames declared = 0, end = 0;
  std::optional<Frames> asleepAt;
  std::vector<std::pair<Frames, Frames>> drowsy;  // The blocks after which it may be put to sleep, if they were quiet.
};

// True if it has reported a fault.
bool judgeTail(Trial& trial, const Settings& settings, const TailMeter& meter) {
  const double rate = trial.plan().timing.rate;
  const auto report = [&](Severity severity, const Requirement& requirement, const std::string& claim) {
    const bool goesOn = meter.end > meter.tail.frames() - Score::block;
    trial.report(severity, requirement, nullptr,
                 fmt::format("{}, and it sounds for {}{:.3f} s after its input{}", claim, goesOn ? "more than " : "",
                             static_cast<double>(meter.end) / rate, andWith(settings)));
    return true;
  };
  const auto margin = static_cast<Frames>(0.05 * rate) + meter.tail.latency;
  if (meter.asleepAt && peakIn(meter.tail, *meter.asleepAt) > 10 * meter.threshold)
    return report(Severity::error, staysAwake,
                  fmt::format("it asks to sleep after {:.3f} s", static_cast<double>(*meter.asleepAt) / rate));
  if (trial.rules().declaresTail(trial.plugin()) && meter.declared >= 0 &&
      peakIn(meter.tail, meter.declared + margin) > 3 * meter.threshold)
    return report(Severity::warning, reportsItsTail,
                  fmt::format("it reports a tail of {:.3f} s", static_cast<double>(meter.declared) / rate));
  for (const auto& [start, end] : meter.drowsy) {
    if (peakIn(meter.tail, start, end) > 1e-6) continue;
    if (peakIn(meter.tail, end) < 10 * meter.threshold) break;
    return report(
        Severity::warning, staysAwake,
        fmt::format("it lets the host stop at a quiet block after {:.3f} s", static_cast<double>(end) / rate));
  }
  if (meter.end < margin || !trial.rules().take(*trial.untouched(), Liberty::silenceFlags)) return false;
  if (peakIn(TailMeter(trial, settings, true).tail, margin) > 0.01 * peakIn(meter.tail, margin)) return false;
  return report(Severity::warning, ringsThroughSilence, "it falls silent with an input that is marked so");
}

struct Decay {
  double seconds = 0;  // That its quickest stretch of blocks took.
  bool underflows = true, putsOutDenormals = false;
};

// The last half second of the silence after a burst.
Decay decayOf(Trial& trial, const Settings& settings, float level, bool flushes) {
  constexpr int stretches = 4, blocks = 12;
  const auto specimen = trial.fresh(settings);
  Decay decay{HUGE_VAL};
  std::chrono::duration<double> spent{};
  bool underflows = false;
  specimen->around = [&](const Block&, const Specimen::Process& process) {
    if (!flushes) NoDenormals::noLonger();
    std::feclearexcept(FE_UNDERFLOW);
    const auto start = std::chrono::steady_clock::now();
    process();
    spent += std::chrono::steady_clock::now() - start;
    underflows |= std::fetestexcept(FE_UNDERFLOW) != 0;
    NoDenormals::fromNowOn();
  };
  std::vector<float> burst(8 * Score::block);
  for (Frames i = 0; i < std::ssize(burst); ++i) burst[i] = level * noiseAt(0, i);
  specimen->play(Score{.frames = std::ssize(burst)}.with(burst));
  specimen->play(silenceOf(specimen->framesIn(2)));
  for (int i = 0; i < stretches; ++i) {
    spent = {};
    const Capture capture = specimen->play(silenceOf(blocks * Score::block));
    decay.seconds = std::min(decay.seconds, spent.count());
    for (const auto& channel : capture.channels)
      decay.putsOutDenormals |=
          std::ranges::any_of(channel, [](float sample) { return std::fpclassify(sample) == FP_SUBNORMAL; });
  }
  decay.underflows = underflows;
  return decay;
}

}  // namespace

void checkReset(Trial& trial) {
  bool isMeasured = false;
  for (const Settings& settings : settingsToTry(trial)) {
    for (const bool staysActive : {true, false}) {
      const auto played = peaksAroundReset(trial, settings, staysActive, true);
      if (!played) continue;
      const double left = played->after;
      // What it plays by itself, and a thump as it starts, are no echo.
      const auto idle = peaksAroundReset(trial, settings, staysActive, false).value();
      isMeasured |= played->before > 10 * idle.before;
      if (left < std::max({10 * faintest, 30 * idle.before, 30 * idle.after})) continue;
      const bool isRequired = staysActive || trial.rules().habits.resetsOnActivation;
      return trial.report(isRequired ? Severity::error : Severity::warning, clearsOnReset, nullptr,
                          fmt::format("after {}, earlier sound comes out at {:.0f} dB{}",
                                      staysActive ? "reset()" : "it was deactivated and activated",
                                      analysis::decibelsOf(left), andWith(settings)));
    }
  }
  isMeasured ? trial.measured("the silence after a reset")
             : trial.unmeasurable("its input cannot be heard above its own sound");
}

void checkTail(Trial& trial) {
  bool isMeasured = false;
  for (const Settings& settings : settingsToTry(trial)) {
    const TailMeter meter(trial, settings, false);
    if (firstNonFinite(meter.tail) ||
        (meter.end > 0 && idlePeak(trial, settings, TailMeter::seconds) > meter.threshold))
      continue;
    isMeasured = true;
    if (judgeTail(trial, settings, meter)) break;
  }
  isMeasured ? trial.measured("3 s after a burst") : trial.unmeasurable("it sounds without input");
}

void checkDenormals(Trial& trial) {
  constexpr double slower = 2;
  const auto each = settingsToTry(trial);
  for (const Settings& settings : each) {
    // A burst that is all but denormal gets there at once, however slow the decay.
    for (const float level : {1.0F, 1e-36F}) {
      const Decay decay = decayOf(trial, settings, level, false);
      const double factor = decay.underflows ? decay.seconds / decayOf(trial, settings, level, true).seconds : 1;
      if (!decay.putsOutDenormals && factor < slower) continue;
      return trial.report(Severity::warning, avoidsDenormals, nullptr,
                          fmt::format("2 s after its input it {} denormal numbers{}{}",
                                      decay.putsOutDenormals ? "puts out" : "computes with",
                                      factor < slower ? "" : fmt::format(", and takes {:.0f} times as long", factor),
                                      andWith(settings)));
    }
  }
  if (!each.empty()) trial.measured("its decay, with denormals left on");
}

}  // namespace trimpot::check
