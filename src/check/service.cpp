#include "check/service.h"

#include <map>

#include "check/diff.h"
#include "check/experiments.h"
#include "check/wire.h"
#include "hosting/host.h"
#include "hosting/initial_state.h"
#include "report/describe.h"

namespace trimpot::check {
namespace {

constexpr Requirement runs{"A plugin should run at 48 kHz with blocks of up to 512 samples.", Topic::lifecycle};

void playAtDefaults(Trial& trial) {
  if (!trial.plan().playsAudio || !trial.stepAtDefaults()) return;
  const auto specimen = trial.fresh();
  specimen->play({.frames = 64 * Score::block});
  trial.measured("audio");
}

Rule ruleOf(const Task& task) {
  if (task.rule.empty()) return audioProbe();
  return chooseRules(task.plan.old ? diffRules() : checkRules(), {task.rule}, {}).front();
}

class TaskService {
 public:
  TaskService(WorkerSide& side, Trial::OpenEditor openEditor)
      : side_(side), openEditor_(std::move(openEditor)), host_(side.vitals(), [this](const Diagnostic& warning) {
          const std::scoped_lock lock(warning_);
          if (!survey_) warnings_.push_back(warning);
        }) {}

  std::string answer(Task task) {
    switch (task.kind) {
      case Task::Kind::load:
        return encode(load(std::move(task)));
      case Task::Kind::describeOld:
        return encode(describe(startOld(task.plan, {}), true));
      case Task::Kind::changeOld:
        return encode(changeOld(task.plan));
      case Task::Kind::run:
        run();
    }
    return {};
  }

 private:
  Survey load(Task task) {
    rule_ = ruleOf(task);
    plan_ = std::move(task.plan);
    const auto tell = [this](const Entry& entry) { side_.post(encode(entry)); };
    trial_.emplace(host_, plan_, rule_.id, std::move(task.history), tell).openEditor = openEditor_;
    const std::scoped_lock lock(warning_);
    survey_.emplace(trial_->survey()).warnings = warnings_;
    return *survey_;
  }

  void run() {
    try {
      rule_.run(*trial_);
    } catch (const PluginError& refusal) {
      if (std::string_view(rule_.id) != crashRule) return trial_->unmeasurable(refusal.what());
      trial_->report(Severity::warning, runs, nullptr, refusal.what());
    }
  }

  PluginInstance& startOld(const Plan& plan, const InitialState& initial) {
    old_.reset();
    PluginInstance& instance = old_.emplace(host_.load(plan.oldLocation), plan.timing);
    // Random values may well undo each other. What counts here is the state that they leave.
    applyInitialState(instance, initial).empty() ? instance.activate() : instance.preroll();
    return instance;
  }

  // Defaults come back even from a state that is ignored. And the values to expect are those that the old version
  // itself gets from the state, so that what it never saved is not held against the new one.
  Description changeOld(const Plan& plan) {
    Description old = *plan.old;
    std::mt19937_64 random(plan.seed);
    InitialState changed;
    for (const auto& entry : old.parameters) {
      const auto& flags = entry.parameter.flags;
      if (flags.readOnly || flags.hidden || flags.program) continue;
      const Normalized value = otherValue(static_cast<double>(random() % 1000) / 1000, entry.parameter, entry.value);
      changed.settings.push_back({fmt::format("id:{}", raw(entry.parameter.id)), fmt::format("norm:{}", value.value)});
    }
    const Preset preset = presetOf(startOld(plan, changed).plugin(), false);
    const Description loaded = describe(startOld(plan, {.preset = preset}), true);
    std::map<ParamId, const Description::Entry*> byId;
    for (const auto& entry : loaded.parameters) byId[entry.parameter.id] = &entry;
    for (auto& entry : old.parameters) {
      const auto found = byId.find(entry.parameter.id);
      entry.value = found == byId.end() ? Normalized{NAN} : found->second->value;
      if (found != byId.end()) entry.shown = found->second->shown;
    }
    old.state = preset.state;
    return old;
  }

  WorkerSide& side_;
  Trial::OpenEditor openEditor_;
  std::mutex warning_;
  std::vector<Diagnostic> warnings_;  // Only until there is a survey. Later ones are about the rule's own doings.
  std::optional<Survey> survey_;
  Host host_;
  Plan plan_;
  Rule rule_{};
  std::optional<Trial> trial_;
  std::optional<PluginInstance> old_;
};

}  // namespace

const Rule& audioProbe() {
  static constexpr Rule rule{crashRule, "", playAtDefaults};
  return rule;
}

void serveTasks(WorkerSide& side, const Trial::OpenEditor& openEditor) {
  TaskService service(side, openEditor);
  side.serve([&](const std::string& request) { return service.answer(decode<Task>(request)); });
}

}  // namespace trimpot::check
