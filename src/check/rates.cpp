// The rules for sample rates.
#include "analysis/stimuli.h"
#include "check/experiments.h"

namespace trimpot::check {
namespace {

constexpr Requirement takesItsRates{"A plugin works at each sample rate that it accepts.", Topic::lifecycle};
constexpr Requirement soundsAlikeAtRates{"Times and frequencies should be the same at every sample rate.",
                                         Topic::lifecycle};
constexpr Requirement takesReactivation{"A plugin can be activated again, at another rate and with longer blocks.",
                                        Topic::lifecycle};
constexpr Requirement followsNewRate{
    "Activated again at another rate, a plugin should sound like a new one at that rate.", Topic::lifecycle};

Timing atRate(Trial& trial, int rate) {
  Timing timing = trial.plan().timing;
  timing.rate = rate;
  return timing;
}

// An LV2 range may follow the rate, and then the same place in its travel is another frequency.
std::unique_ptr<Specimen> withSameValues(Trial& trial, const Settings& settings, int rate) {
  if (!trial.format().traits.capabilities.hostHoldsValues) return trial.fresh(settings, atRate(trial, rate));
  auto specimen = trial.fresh({}, atRate(trial, rate));
  specimen->plugin().prepareFor(rate, Score::block);
  for (const Parameter& parameter : trial.sample()) {
    const auto given = std::ranges::find(settings, parameter.id, &Mailbox::Setting::id);
    const double plain = trial.plugin().toPlain(
        parameter.id, given == settings.end() ? trial.plugin().value(parameter.id) : given->value);
    specimen->set({{parameter.id, {std::clamp(specimen->plugin().fromPlain(parameter.id, plain).value, 0.0, 1.0)}}});
  }
  return specimen;
}

// The top of a frequency's range lies above Nyquist at low rates, and that of a time outgrows a buffer at high ones.
Settings continuousAtTheTop(Trial& trial) {
  Settings settings;
  for (const Parameter& parameter : trial.sample()) {
    if ((parameter.steps == 0 || parameter.steps > 16) && !parameter.flags.program &&
        !trial.isMidiController(parameter.id))
      settings.push_back({parameter.id, {1}});
  }
  return settings;
}

// A burst and a note, and what rings after them.
analysis::Spectrogram pictureOf(Specimen& specimen, bool hasNotes) {
  const int rate = specimen.setup().rate;
  specimen.rest(specimen.framesIn(0.3));
  Score score = silenceOf(specimen.framesIn(1.3)).with(analysis::toneClusterAt(rate));
  if (hasNotes) score.events = {specimen.note(true, 0), specimen.note(false, rate / 3)};
  const Capture capture = specimen.play(score);
  return isAudible(capture) ? spectrogramOf(capture, rate) : analysis::Spectrogram();
}

// `usual` is between two runs that should be as unlike as these may be.
bool isFarBeyond(double distance, double usual) { return distance > 1 && distance > 3 * usual; }

}  // namespace

void checkRates(Trial& trial) {
  auto each = settingsToTry(trial);
  if (each.empty()) return trial.unmeasurable("its output is not finite anyway");
  const Settings top = continuousAtTheTop(trial);
  trial.venture([&] {
    if (!top.empty() && !firstNonFinite(soundOf(trial, top))) each.push_back(top);
  });
  const auto& rates = trial.plan().rates;
  for (const int rate : rates) {
    const auto play = [&](const Settings& settings) {
      const auto specimen = trial.fresh(settings, atRate(trial, rate));
      // Long enough, once, for a delay line to come round.
      return specimen->play({.frames = specimen->framesIn(rate == std::ranges::max(rates) ? 1.1 : 0.25)});
    };
    endure(trial, takesItsRates, each, {fmt::format("at {} Hz", rate), play, fmt::format("--rate {}", rate), true});
  }
  trial.measured(fmt::format("{} from {} to {} Hz", counted(std::ssize(rates), "rate"), std::ranges::min(rates),
                             std::ranges::max(rates)));
}

void checkRateIndependence(Trial& trial) {
  // A reverb's fine structure changes with any change of rate, and a mistake grows with the size of the change.
  constexpr int low = 48000, nearby = 50000, high = 96000;
  bool isMeasured = false;
  for (const Settings& settings : settingsToTry(trial)) {
    const auto pictureAt = [&](int rate) {
      return pictureOf(*withSameValues(trial, settings, rate), trial.survey().takesNotes);
    };
    trial.venture([&] {
      const auto usual = pictureAt(low), other = usual.empty() ? usual : pictureAt(high);
      if (other.empty()) return;
      const double distance = analysis::distanceBetween(usual, other);
      isMeasured = true;
      if (!isFarBeyond(distance, 0) || !isFarBeyond(distance, analysis::distanceBetween(usual, pictureAt(nearby))))
        return;
      trial.report(
          Severity::warning, soundsAlikeAtRates, nullptr,
          fmt::format("its levels over time and frequency differ by {:.1f} dB on average between {} and {} Hz{}",
                      distance, low, high, andWith(settings)),
          trial.command(settings) + " && " + trial.command(settings, fmt::format("--rate {}", high), "high.wav") +
              " && trimpot compare out.wav high.wav");
    });
  }
  isMeasured ? trial.measured("48 and 96 kHz") : trial.unmeasurable("the plugin cannot be heard at both rates");
}

void checkReactivation(Trial& trial) {
  constexpr int high = 96000, longest = 2048;
  const auto each = settingsToTry(trial);
  const auto reactivated = [&](const Settings& settings, int firstRate) {
    auto specimen = withSameValues(trial, settings, firstRate);
    specimen->rest(Specimen::detour);
    specimen->deactivate();
    specimen->setup().rate = high;
    specimen->setup().maxFrames = longest;
    return specimen;
  };
  const auto playOn = [&](const Settings& settings) {
    // What fails in a new instance too is for `rates` and `buffers`.
    trial.endRisk();
    const Score score{.frames = high + longest, .blocks = {longest}};
    if (peakIn(reactivated(settings, high)->play(score)) > runaway) return Capture();
    trial.risk(takesReactivation, "when it was activated again, from 44100 to 96000 Hz" + andWith(settings));
    return reactivated(settings, 44100)->play(score);
  };
  endure(trial, takesReactivation, each, {"when it was activated again, from 44100 to 96000 Hz", playOn, {}, true});
  for (const Settings& settings : each) {
    const auto pictureAfter = [&](int rate) {
      return pictureOf(*reactivated(settings, rate), trial.survey().takesNotes);
    };
    trial.venture([&] {
      const auto usual = pictureAfter(high);
      const double distance = analysis::distanceBetween(usual, pictureAfter(48000));
      if (!isFarBeyond(distance, 0) || !isFarBeyond(distance, analysis::distanceBetween(usual, pictureAfter(high))))
        return;
      trial.report(Severity::warning, followsNewRate, nullptr,
                   fmt::format("at {} Hz, its levels differ by {:.1f} dB on average if it ran at 48000 Hz before{}",
                               high, distance, andWith(settings)));
    });
  }
  if (!each.empty()) trial.measured("a higher rate, and longer blocks");
}

}  // namespace trimpot::check
