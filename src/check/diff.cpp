#include "check/diff.h"

#include "base/text.h"
#include "check/service.h"
#include "check/snapshot.h"
#include "check/wire.h"
#include "platform/paths.h"

namespace trimpot::check {

using Run = void(Trial&);
Run comparePluginIds, compareParameterIds, compareFlags;
Run compareMeanings;
Run loadOldState, compareSound;

namespace {

bool isSnapshot(const std::string& name) {
  return !moduleAt(name) && (name == "-" || pathExists(name) || fold(name).ends_with(".json"));
}

Description describeOld(const Plan& plan, const Supervision& supervision) {
  SharedMemory audio;
  const auto worker = Worker::spawn(plan.program, audio, workerRole);
  Task task{Task::Kind::describeOld, plan};
  auto old = decode<Description>(worker->call(encode(task), supervision));
  task.kind = Task::Kind::changeOld;
  task.plan.old = old;
  try {
    if (old.state) old = decode<Description>(worker->call(encode(task), supervision));
  } catch (const Error&) {
    old.state.reset();  // The old version's own faults are for `check`.
  }
  worker->close(supervision);
  return old;
}

}  // namespace

std::span<const Rule> diffRules() {
  static constexpr auto rules = std::to_array<Rule>({
      {"plugin-id", "A new id for the plugin, under which no project finds it", comparePluginIds},
      {"parameter-ids", "An id that is lost or renumbered; renames and additions", compareParameterIds},
      {"value-meaning", "A range, step count or order of choices that changes what a stored value means",
       compareMeanings},
      {"automatable", "A parameter that can no longer be automated, modulated or set", compareFlags},
      {"old-state", "An old state that no longer loads to the same values", loadOldState},
      {"same-sound", "Two versions, or two formats, that sound different at the same values", compareSound},
  });
  return rules;
}

Outcome compare(Plan plan, std::span<const Rule> rules, Supervision supervision, const Locate& locate,
                const Progress& progress) {
  const std::string old = plan.oldNamed;
  if (fold(plan.named).ends_with(".json")) {
    fail("{}: only OLD can be a snapshot. Give it first, and then the plugin", plan.named);
  }
  supervision.warn = {};
  supervision.timeout = plan.timing.timeout;
  if (isSnapshot(old)) plan.old = readSnapshot(old == "-" ? "/dev/stdin" : old);
  plan.location = locate(plan.named);
  if (!plan.old) {
    plan.oldLocation = locate(old);
    plan.old = describeOld(plan, supervision);
  }
  Outcome outcome = runRules(plan, rules, supervision, progress);
  outcome.old = plan.old->plugin;
  // Only the sound is compared on a sample.
  if (plan.oldLocation.empty()) outcome.survey.sampled = outcome.survey.settable;
  return outcome;
}

}  // namespace trimpot::check
