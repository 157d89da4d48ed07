// The rule that a value does not wait for a timer.
#include "check/experiments.h"

namespace trimpot::check {
namespace {

constexpr Requirement appliesInBlocks{
    "A value should be applied in the block that carries it: a fast render outruns a timer or a thread.",
    Topic::eventTimes};

/// Plays a block with a jump, and then two more: at once, or after a pause on the clock in which no audio passes.
class PauseMeter {
 public:
  explicit PauseMeter(Trial& trial) : trial_(trial), still_(play({})) {}

  bool canHear() const { return isAudible(still_.after); }
  bool isRepeatable() { return !differ(still_.after, play({}).after); }
  bool isHeardAtOnce(Mailbox::Setting setting) { return differ(still_.during, play({setting}).during); }
  /// Whether the clock changes the sound when nothing has moved.
  bool followsClock() { return differ(still_.after, playWithPause({Settings()}).front()); }

  /// Those that are heard after a pause, and otherwise without one.
  Settings late(std::span<const Mailbox::Setting> suspects) {
    std::vector<Settings> each;
    for (const auto& setting : suspects) each.push_back({setting});
    const auto paused = playWithPause(each);
    Settings found;
    for (std::size_t i = 0; i < each.size(); ++i) {
      if (paused[i].restarted || !differ(paused[i], still_.after)) continue;
      // A timer may fire in a run without a pause too.
      for (int attempts = 3; attempts > 0; --attempts) {
        if (!differ(paused[i], play(each[i]).after)) continue;
        found.push_back(suspects[i]);
        break;
      }
    }
    return found;
  }

 private:
  struct Take {
    std::unique_ptr<Specimen> specimen;
    Capture during, after;
  };

  static bool differ(const Capture& a, const Capture& b) { return firstDifference(a, b, 0, 1e-4F).has_value(); }
  static Capture goOn(Specimen& specimen) { return specimen.play({.frames = 2 * Score::block}); }

  Take begin(const Settings& settings) {
    Take take{trial_.fresh()};
    take.specimen->rest(Specimen::detour);
    take.during = take.specimen->play({.frames = Score::block, .events = jumps(settings)});
    return take;
  }

  Take play(const Settings& settings) {
    Take take = begin(settings);
    take.after = goOn(*std::exchange(take.specimen, nullptr));
    return take;
  }

  // Each has an instance of its own, since one jump may hide another, but they share the pause.
  std::vector<Capture> playWithPause(const std::vector<Settings>& each) {
    constexpr double pause = 0.12;  // For timers of 10 Hz and up.
    std::vector<Take> takes;
    takes.reserve(each.size());
    for (const Settings& settings : each) takes.push_back(begin(settings));
    const double end = secondsNow() + std::max(pause, trial_.plan().timing.loadWait);
    while (secondsNow() < end) {
      for (const Take& take : takes) take.specimen->instance().idle();
      trial_.plugin().context().loop.runOnce(5);
    }
    std::vector<Capture> captures;
    captures.reserve(takes.size());
    for (const Take& take : takes) captures.push_back(goOn(*take.specimen));
    return captures;
  }

  Trial& trial_;
  Take still_;
};

}  // namespace

void checkLateParameters(Trial& trial) {
  Settings suspects = changeAll(trial);
  std::erase_if(suspects, [&](const auto& setting) { return !trial.sampled(setting.id).flags.automatable; });
  if (suspects.empty()) return trial.inapplicable("it has no parameters to automate");
  const auto tried = std::ssize(suspects);

  PauseMeter meter(trial);
  if (!meter.canHear()) return trial.unmeasurable("the plugin cannot be heard");
  if (!meter.isRepeatable()) return trial.unmeasurable("the plugin is random");
  std::erase_if(suspects, [&](const auto& setting) { return meter.isHeardAtOnce(setting); });
  constexpr std::size_t atOnce = 16;
  Settings late;
  for (std::size_t first = 0; first < suspects.size(); first += atOnce) {
    const Settings found = meter.late(std::span(suspects).subspan(first, std::min(atOnce, suspects.size() - first)));
    // Once may be chance, and instances that wait together may share their values.
    const auto isLateAlone = [&](const Mailbox::Setting& setting) { return !meter.late({&setting, 1}).empty(); };
    if (std::ranges::any_of(std::span(found).first(std::min<std::size_t>(found.size(), 3)), isLateAlone))
      std::ranges::copy(meter.late(found), std::back_inserter(late));
  }
  if (!late.empty() && meter.followsClock())
    return trial.unmeasurable("its sound follows the clock even when nothing moves");

  for (const auto& [id, value] : late) {
    trial.report(
        Severity::warning, appliesInBlocks, &trial.sampled(id),
        say("a jump is heard only after time has passed on the clock. Automate it with {} 1, and set it with {} 0.2",
            option("pace"), option("load_wait"))
            .in(FrontEnd::command),
        trial.command({}, jumpArguments(id, Score::block, value)));
  }
  trial.measured(counted(tried, "parameter"));
}

}  // namespace trimpot::check
