// The rules for when things are heard.
#include "check/experiments.h"

namespace trimpot::check {
namespace {

constexpr Requirement landsOnItsSample{"A change should be heard at the sample that the host names for it.",
                                       Topic::eventTimes};
constexpr Requirement ignoresBlocks{"The sound should not depend on how the host cuts the audio into blocks.",
                                    Topic::processing};

/// Plays one starting point over and over, with and without a jump.
class JumpMeter {
 public:
  // Both in one block, and on no grid that a plugin might use.
  static constexpr int jump = 4 * Score::block + 211, secondJump = jump + 146;

  JumpMeter(Trial& trial, Settings base) : trial_(trial), base_(std::move(base)), still_(play({})) {}

  bool canHear() const { return isAudible(still_); }
  bool isRepeatable() { return !firstDifference(still_, play({}), 0, rounding); }

  Normalized start(ParamId id) {
    const auto found = std::ranges::find(base_, id, &Mailbox::Setting::id);
    return found == base_.end() ? trial_.plugin().value(id) : found->value;
  }

  /// When the jump is heard, with the reported latency taken out.
  std::optional<Frames> heard(Mailbox::Setting setting, int time) {
    const Capture moved = play(jumps({setting}, time));
    const auto clear = firstDifference(still_, moved, 0, rounding);
    if (!clear || moved.restarted) return {};
    // The start of a slow glide is fainter than rounding, so from the jump on any difference counts.
    const Frames due = time + still_.latency;
    return (*clear <= due ? *clear : *firstDifference(still_, moved, due, 0)) - still_.latency;
  }

  const Settings& base() const { return base_; }
  Frames latency() const { return still_.latency; }

 private:
  static constexpr float rounding = 4e-6F;

  Capture play(std::vector<Event> events) {
    const auto specimen = trial_.fresh();
    specimen->set(base_);
    specimen->rest(Specimen::detour);
    return specimen->play({.frames = 8 * Score::block, .events = std::move(events)});
  }

  Trial& trial_;
  Settings base_;
  Capture still_;
};

enum class Landing { exact, off, unheard, delayed, random };

Landing measureJump(Trial& trial, JumpMeter& meter, const Parameter& parameter) {
  constexpr Frames filterMemory = 2, smallestGrid = 8;  // A new coefficient may meet only older samples.
  const Mailbox::Setting setting{parameter.id, otherValue(trial.random(), parameter, meter.start(parameter.id))};
  const auto heard = meter.heard(setting, JumpMeter::jump);
  if (!heard) return Landing::unheard;
  const Frames late = *heard - JumpMeter::jump;
  if (late >= 0 && late <= filterMemory) return Landing::exact;

  // Late may be by design: feedback is heard one delay later, an attack at the next peak. It is the plugin's timing
  // only if a second jump is just as late, or if both wait for a boundary.
  const auto second = meter.heard(setting, JumpMeter::secondJump);
  if (!second) return Landing::delayed;
  const Frames secondLate = *second - JumpMeter::secondJump;
  const auto isOnGrid = [&](Frames time) {
    return time % smallestGrid == 0 || (time + meter.latency()) % smallestGrid == 0;
  };
  const bool isTiming = late < Score::block && (secondLate == late || (isOnGrid(*heard) && isOnGrid(*second)));
  if (late > 0 && !isTiming) return Landing::delayed;
  // A plugin that takes its chance from the clock may have seemed repeatable a moment ago.
  if (*heard + meter.latency() < JumpMeter::jump - Score::block && !meter.isRepeatable()) return Landing::random;

  const char* reason = late == -meter.latency() ? ", which is the plugin's latency"
                       : secondLate == late     ? ", wherever it falls"
                       : (*heard + meter.latency()) % Score::block == 0 || *heard % Score::block == 0
                           ? ", at the start of a block"
                           : "";
  trial.report(Severity::warning, landsOnItsSample, &parameter,
               fmt::format("a jump at sample {} is heard {} {}{}", JumpMeter::jump, counted(std::abs(late), "sample"),
                           late < 0 ? "early" : "late", reason),
               trial.command(meter.base(), jumpArguments(parameter.id, JumpMeter::jump, setting.value)));
  return Landing::off;
}

}  // namespace

void checkSampleAccuracy(Trial& trial) {
  std::vector<const Parameter*> left;
  for (const Parameter& parameter : trial.sample()) {
    if (parameter.flags.automatable && !parameter.flags.program) left.push_back(&parameter);
  }
  if (left.empty()) return trial.inapplicable("it has no parameters to automate");

  // What cannot be heard at the defaults, such as a compressor's ratio, may be heard from other values.
  std::vector<std::string> delayed;
  std::int64_t judged = 0;
  bool isRandom = false;
  for (const Settings& base : {Settings{}, changeSome(trial)}) {
    JumpMeter meter(trial, base);
    if (!meter.canHear()) continue;
    isRandom = !meter.isRepeatable();
    if (isRandom) break;
    std::erase_if(left, [&](const Parameter* parameter) {
      const Landing landing = measureJump(trial, meter, *parameter);
      judged += landing == Landing::exact || landing == Landing::off;
      if (landing == Landing::delayed) delayed.push_back(parameter->name);
      return landing != Landing::unheard && landing != Landing::random;
    });
    if (left.empty()) break;
  }
  if (judged > 0) trial.measured(counted(judged, "parameter"));
  std::vector<std::string> unheard;
  unheard.reserve(left.size());
  for (const Parameter* parameter : left) unheard.push_back(parameter->name);
  trial.unmeasurable(unheard, isRandom ? "the plugin is random" : "a jump cannot be heard");
  trial.unmeasurable(delayed, "a jump is heard only later, as the sound allows");
}

void checkBlockIndependence(Trial& trial) {
  constexpr double audible = -60;
  bool isMeasured = false;
  for (const Settings& settings : {Settings{}, changeSome(trial), changeSome(trial)}) {
    const Capture whole = longSoundOf(trial, settings);
    if (!isAudible(whole)) continue;
    for (const int block : {64, 37, 1, 4096}) {
      Timing timing = trial.plan().timing;
      timing.block = std::max(block, Score::block);
      const auto specimen = trial.fresh(settings, timing);
      specimen->rest();
      const Capture cut =
          specimen->play({.frames = block == 1 ? Score().frames : Score::withEchoes, .blocks = {block}});
      const double apart = differenceInDb(block == 1 ? soundOf(trial, settings) : whole, cut);
      isMeasured = isMeasured || apart < audible;
      if (apart < audible) continue;
      const bool isRandom = differenceInDb(whole, longSoundOf(trial, settings)) > audible - 20;
      if (isRandom) return trial.unmeasurable("the plugin is random");
      return trial.report(
          Severity::warning, ignoresBlocks, nullptr,
          fmt::format("with no parameter moving, the difference between blocks of {} and of {} is at {:.0f} dB",
                      Score::block, block, apart),
          trial.command(settings) + " && " + trial.command(settings, fmt::format("--block {}", block), "cut.wav"));
    }
  }
  isMeasured ? trial.measured("blocks of 512, 64, 37, 1 and 4096") : trial.unmeasurable("the plugin cannot be heard");
}

}  // namespace trimpot::check
