// The rules for what a plugin tells its host: echoes, gestures and threads.
#include <map>

#include "check/experiments.h"
#include "check/format_rules.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement avoidsEchoes{
    "A value that the host sends should not come back out of a block: the host may record it over its automation.",
    Topic::outputChanges};
constexpr Requirement endsGestures{"A gesture that begins also ends, or the host stops playing that automation."};
constexpr Requirement pairsGestures{"Beginnings and ends should alternate."};
constexpr Requirement keepsToThreads{
    "Each call to the host is made on the thread, and at the time, that is set for it."};

/// All that a plugin says while a host sets its values, automates them, plays to it and loads a state.
class Exercise {
 public:
  struct Heard {
    Edit edit;
    bool isEcho = false;
  };

  explicit Exercise(Trial& trial) : specimen_(trial.fresh()) {
    specimen_->instance().setup.reportsEdits = true;
    plugin().listener.edited = [this](const Edit& edit) { hear(edit); };
    plugin().listener.echoed = [this](const Edit& edit) {
      if (edit.kind == Edit::Kind::value && isAsSent(edit)) heard.push_back({edit, true});
    };
    specimen_->rest(Specimen::detour);
    const auto state = plugin().saveState();
    for (const Parameter& parameter : trial.sample()) move(trial, parameter);
    playControllers();
    specimen_->linger(plugin().context().loop.hasSources() ? 0.1 : 0);
    sent_.clear();
    if (state) specimen_->load(*state);
    specimen_->play({.frames = moment});
  }

  Plugin& plugin() { return specimen_->plugin(); }
  Specimen& specimen() { return *specimen_; }

  std::vector<Heard> heard;

 private:
  static constexpr Frames moment = 2 * Score::block;

  bool isAsSent(const Edit& edit) const {
    const auto sent = sent_.find(edit.id);
    return sent != sent_.end() && std::abs(sent->second.value - edit.value.value) < 1e-5;
  }

  void hear(const Edit& edit) { heard.push_back({edit, edit.kind == Edit::Kind::value && isAsSent(edit)}); }

  void move(Trial& trial, const Parameter& parameter) {
    const Normalized held = plugin().value(parameter.id), other = otherValue(trial.random(), parameter, held);
    sent_ = {{parameter.id, other}};
    specimen_->set({{parameter.id, other}});
    specimen_->play({.frames = moment});
    if (!parameter.flags.automatable || !(held.value >= 0 && held.value <= 1)) return;
    sent_ = {{parameter.id, held}};
    specimen_->play({.frames = moment, .events = jumps({{parameter.id, held}}, 100)});
  }

  // A plugin that takes raw MIDI may map them itself.
  void playControllers() {
    if (!plugin().noteInput().takesMidi) return;
    Score score{.frames = moment};
    for (std::uint8_t number = 1; number < 120; ++number) {
      score.events.push_back({.kind = Event::Kind::midi, .midi = {0xb0, number, 90}, .offset = number});
    }
    sent_.clear();
    specimen_->play(score);
  }

  std::map<ParamId, Normalized> sent_;  // Only the last: once another has moved, a change may be the plugin's own.
  std::unique_ptr<Specimen> specimen_;
};

class Gestures {
 public:
  Gestures(Trial& trial, Plugin& plugin) : trial_(trial), plugin_(plugin) {}

  void follow(const Edit& edit) {
    const Parameter* parameter = plugin_.find(edit.id);
    if (edit.kind == Edit::Kind::groupBegin || edit.kind == Edit::Kind::groupEnd) {
      openGroups_ += edit.kind == Edit::Kind::groupBegin ? 1 : -1;
    } else if (edit.kind == Edit::Kind::begin) {
      if (!open_.insert(edit.id).second) once(warning, pairsGestures, edit.id, "a gesture began inside another");
    } else if (edit.kind == Edit::Kind::end) {
      if (open_.erase(edit.id) == 0) once(warning, pairsGestures, edit.id, "a gesture ended that had not begun");
    } else if (const auto fault = parameter ? trial_.rules().editWithoutGesture(*parameter) : std::nullopt;
               !edit.recordable || !fault) {
      return;
    } else if (!open_.contains(edit.id)) {
      once(fault->severity, *fault->requirement, edit.id,
           fmt::format("it was changed to {} outside a gesture", shown(plugin_, *parameter, edit.value)));
    }
    ++count;
  }

  bool isAnyOpen() const { return !open_.empty() || openGroups_ > 0; }

  void reportOpen() {
    for (const ParamId id : open_) {
      trial_.report(error, endsGestures, plugin_.find(id), "its gesture was still open after a second");
    }
    if (openGroups_ > 0) trial_.report(error, endsGestures, nullptr, "a group edit was still open after a second");
  }

  int count = 0;

 private:
  void once(Severity severity, const Requirement& requirement, ParamId id, const std::string& message) {
    if (told_.emplace(&requirement, id).second) trial_.report(severity, requirement, plugin_.find(id), message);
  }

  Trial& trial_;
  Plugin& plugin_;
  std::set<ParamId> open_;
  std::set<std::pair<const Requirement*, ParamId>> told_;
  int openGroups_ = 0;
};

}  // namespace

void reportEchoedChange(Trial& trial, const Parameter& parameter, const Edit& edit) {
  trial.report(warning, avoidsEchoes, &parameter,
               fmt::format("set to {}, it put that out as a change", shown(trial.plugin(), parameter, edit.value)),
               trial.command({}, jumpArguments(edit.id, 1000, edit.value) + " --meters changes.csv"));
}

bool FormatRules::reportEcho(Trial& trial, const Parameter& parameter, const Edit& edit) const {
  if (edit.recordable) reportEchoedChange(trial, parameter, edit);
  return edit.recordable;
}

void checkEcho(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  Exercise exercise(trial);
  std::set<ParamId> told;
  for (const auto& [edit, isEcho] : exercise.heard) {
    if (!isEcho || told.contains(edit.id)) continue;
    if (trial.rules().reportEcho(trial, trial.sampled(edit.id), edit)) told.insert(edit.id);
  }
  trial.measured(counted(std::ssize(trial.sample()), "parameter"));
}

void checkGestures(Trial& trial) {
  Exercise exercise(trial);
  Gestures gestures(trial, exercise.plugin());
  const auto follow = [&] {
    for (const auto& [edit, isEcho] : std::exchange(exercise.heard, {})) {
      if (!isEcho) gestures.follow(edit);
    }
  };
  follow();
  // A gesture that follows a MIDI controller ends when that has been still for a while, in samples or by the clock.
  if (gestures.isAnyOpen()) {
    exercise.specimen().rest(trial.plan().timing.frames(5));
    exercise.specimen().linger(1);
    follow();
    gestures.reportOpen();
  }
  if (gestures.count == 0) return trial.unmeasurable("the plugin makes no edit without its editor");
  trial.measured("the edits that it makes without its editor");
}

void checkThreads(Trial& trial) {
  Exercise exercise(trial);
  for (const char* call : exercise.plugin().mailbox().misplaced()) {
    if (!call) continue;
    const auto cause = trial.rules().frameworkBehind(exercise.plugin(), call);
    trial.report(cause.empty() ? error : warning, keepsToThreads, nullptr,
                 fmt::format("it called {}{}", call, cause.empty() ? "" : ". " + cause));
  }
  trial.measured("its calls under automation, notes and a load");
}

}  // namespace trimpot::check
