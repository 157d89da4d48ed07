// The rule that a value moves without clicks.
#include <numbers>

#include "analysis/decibels.h"
#include "check/experiments.h"

namespace trimpot::check {
namespace {

constexpr Requirement movesSmoothly{"A value that moves should not click, or make zipper noise.", Topic::eventTimes};

// The largest step between two samples, beyond the slope on either side of it. A bend has none.
double largestStep(const Capture& capture, std::size_t start = 0, std::size_t end = SIZE_MAX) {
  double largest = 0;
  for (const auto& x : capture.channels) {
    for (std::size_t i = start + 2; i + 1 < std::min(end, x.size()); ++i) {
      const double before = x[i - 1] - x[i - 2], here = x[i] - x[i - 1], after = x[i + 1] - x[i];
      largest = std::max(largest, std::abs(here - std::clamp(here, std::min(before, after), std::max(before, after))));
    }
  }
  return largest;
}

// That which every block has: the sound's own, and no echo of a click.
double steadyStep(const Capture& capture) {
  double least = HUGE_VAL;
  for (Frames start = 0; start + Score::block <= capture.frames(); start += Score::block)
    least = std::min(least, largestStep(capture, start, start + Score::block + 3));
  return least;
}

/// Moves one parameter after another there and back, as a DAW would, under a low tone.
class ClickMeter {
 public:
  static constexpr int blocks = 4;

  ClickMeter(Trial& trial, const Settings& base) : trial_(trial), specimen_(trial.fresh(base)) {
    specimen_->rest();
    // The tone fades in, since its own start would echo as a click.
    play(trial.survey().takesNotes ? std::vector{specimen_->note(true, 0, {0, 0, 45, 0})} : std::vector<Event>(),
         Score::withEchoes / Score::block);
  }

  struct Click {
    double step = 0;
    Normalized from, to;
  };
  std::optional<Click> move(const Parameter& parameter) {
    const Normalized from{std::clamp(specimen_->plugin().value(parameter.id).value, 0.0, 1.0)};
    const Normalized to = otherValue(trial_.random(), parameter, from);
    const Capture before = play({}, blocks), there = play(eventsFor(parameter, from, to), 2 * blocks);
    const Capture after = play({}, 2 * blocks), back = play(eventsFor(parameter, to, from), 2 * blocks);
    isAudible |= check::isAudible(before);
    if (there.restarted || back.restarted || firstNonFinite(there) || firstNonFinite(back)) return {};
    // Both ways, so that the echo of an earlier move is not taken for this one's. A switch may meet a zero of the tone.
    const auto [least, most] = std::minmax({largestStep(there), largestStep(back)});
    const double step = parameter.steps > 0 ? most : least;
    if (step < 3e-3 || step < 10 * std::max(largestStep(before), steadyStep(after))) return {};
    return Click{most, from, to};
  }

  bool isAudible = false;

 private:
  // A value for each block. Where the format has ramps, it is the end of one.
  std::vector<Event> eventsFor(const Parameter& parameter, Normalized from, Normalized to) {
    if (parameter.steps > 0) return jumps({{parameter.id, to}}, Score::block);
    const bool ramps = specimen_->plugin().takesRamps();
    std::vector<Event> events;
    events.reserve(blocks);
    for (int block = 1; block <= blocks; ++block) {
      events.push_back({.kind = ramps ? Event::Kind::point : Event::Kind::value,
                        .offset = block * Score::block + (ramps ? Score::block - 1 : 0),
                        .target = raw(parameter.id),
                        .value = std::lerp(from.value, to.value, static_cast<double>(block) / blocks)});
    }
    return events;
  }

  // The tone turns an eighth further from block to block, so one in four starts near a crest.
  Capture play(std::vector<Event> events, int count) {
    const Frames start = time_;
    const auto tone = [=](int, Frames frame) {
      const double turns = 1.125 * static_cast<double>(start + frame) / Score::block;
      return static_cast<float>(0.5 * std::min(turns / blocks, 1.0) * std::cos(2 * std::numbers::pi * turns));
    };
    Capture capture =
        specimen_->play({.frames = count * Score::block, .events = std::move(events), .hasNote = false, .input = tone});
    time_ += capture.frames();
    return capture;
  }

  Trial& trial_;
  std::unique_ptr<Specimen> specimen_;
  Frames time_ = 0;
};

}  // namespace

void checkClicks(Trial& trial) {
  std::vector<const Parameter*> left;
  for (const Parameter& parameter : trial.sample()) {
    const bool isSmooth = parameter.steps == 0 || parameter.flags.bypass;
    if (isSmooth && parameter.flags.automatable && !parameter.flags.program && !trial.isMidiController(parameter.id))
      left.push_back(&parameter);
  }
  if (left.empty()) return trial.inapplicable("it has no continuous parameters to automate");
  const auto tried = std::ssize(left);
  bool isMeasured = false;
  for (const Settings& base : settingsToTry(trial)) {
    std::optional<ClickMeter> meter(std::in_place, trial, base);
    std::erase_if(left, [&](const Parameter* parameter) {
      const auto click = meter->move(*parameter);
      isMeasured |= meter->isAudible;
      if (!click) return false;
      trial.report(
          Severity::warning, movesSmoothly, parameter,
          fmt::format("as it goes from {} to {}{}, a low tone gets steps of {:.0f} dB{}",
                      shown(trial.plugin(), *parameter, click->from), shown(trial.plugin(), *parameter, click->to),
                      parameter->steps > 0 ? "" : " in 4 blocks", analysis::decibelsOf(click->step), andWith(base)));
      meter.emplace(trial, base);  // Its clicks would echo.
      return true;
    });
  }
  isMeasured ? trial.measured(counted(tried, "parameter")) : trial.unmeasurable("the plugin cannot be heard");
}

}  // namespace trimpot::check
