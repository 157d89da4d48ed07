#include "check/rule_run.h"

#include "check/service.h"
#include "check/wire.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "platform/system.h"

namespace trimpot::check {
namespace {

// Without a screen or that program, the command's own worker says why no editor is opened.
std::string programFor(const Rule& rule, const Plan& plan) {
  const std::string live = fs::path(plan.program).replace_filename("trimpot-live" + std::string(programEnding));
  const bool hasScreen = isWindows || !environmentVariable("DISPLAY").empty();
  return std::string_view(rule.id) == editorRule && hasScreen && pathExists(live) ? live : plan.program;
}

void take(Entry entry, RuleRun& run, Entry& step) {
  switch (entry.kind) {
    case Entry::Kind::finding:
      return run.incidents.push_back({std::move(entry)});
    case Entry::Kind::step:
      step = std::move(entry);
      return;
    case Entry::Kind::measured:
      run.verdict.measured += (run.verdict.measured.empty() ? "" : ", ") + entry.finding.message;
      return;
    case Entry::Kind::inapplicable:
      run.verdict.inapplicable = entry.finding.message;
  }
}

// Gives the step after which it is worth going on, or 0.
int attempt(const Rule& rule, const Plan& plan, const History& history, Supervision supervision, RuleRun& run) {
  SharedMemory audio;
  const auto worker = Worker::spawn(programFor(rule, plan), audio, workerRole);
  Entry step;
  supervision.posted = [&](const std::string& bytes) { take(decode<Entry>(bytes), run, step); };
  bool isLoaded = false;
  try {
    const Task load{Task::Kind::load, plan, &rule == &audioProbe() ? "" : rule.id, history};
    run.survey = decode<Survey>(worker->call(encode(load), supervision));
    isLoaded = true;
    worker->call(encode(Task{}), supervision);
  } catch (const PluginError& error) {
    if (!isLoaded && worker->isRunning()) throw;
    const bool isVenture = step.resume > 0 && step.finding.rule.empty();
    if (isVenture && plan.old) return step.resume;
    run.incidents.push_back({step, error.what()});
    return diagnosticOf(error).code != Code::hung ? step.resume : 0;
  }
  supervision.warn = [&](const Diagnostic& failure) {
    run.incidents.push_back({{}, failure.in(FrontEnd::command), true});
  };
  worker->close(supervision);
  return 0;
}

}  // namespace

RuleRun runRule(const Rule& rule, const Plan& plan, Supervision supervision) {
  constexpr int mostCrashes = 8;
  supervision = {.timeout = plan.timing.timeout, .tick = supervision.tick, .isRender = false};
  RuleRun run{{rule.id}};
  History history;
  for (int crashes = 0; crashes < mostCrashes; ++crashes) {
    history.steps = attempt(rule, plan, history, supervision, run);
    if (history.steps == 0) break;
    for (const auto& incident : run.incidents) {
      if (incident.entry.finding.id) history.culprits.push_back(*incident.entry.finding.id);
    }
  }
  return run;
}

}  // namespace trimpot::check
