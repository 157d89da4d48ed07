#include "check/runner.h"

#include "check/service.h"
#include "check/wire.h"
#include "hosting/host.h"
#include "platform/paths.h"

namespace trimpot::check {
namespace {

// Also for a plugin that crashes before it can be asked.
std::string formatAt(const std::string& location) {
  const auto parts = splitLocation(location);
  const auto module = parts ? moduleAt(parts->first) : std::nullopt;
  return module ? module->format->traits.name : "";
}

class Runner {
 public:
  Runner(const Plan& plan, Supervision supervision) : plan_(plan), supervision_(std::move(supervision)) {
    supervision_.timeout = plan.timing.timeout;
    supervision_.task = {};
    supervision_.posted = [this](const std::string& bytes) { take(decode<Entry>(bytes)); };
    supervision_.isRender = false;
    outcome.seed = plan.seed;
    outcome.survey.plugin.name = plan.named;
  }

  Verdict run(const Rule& rule) {
    constexpr int mostCrashes = 8;
    verdict_ = {rule.id};
    History history;
    for (int crashes = 0; crashes < mostCrashes; ++crashes) {
      history.steps = attempt(rule, history);
      if (history.steps == 0) break;
      for (const auto& finding : outcome.findings) {
        if (finding.id) history.culprits.push_back(*finding.id);
      }
    }
    return verdict_;
  }

  void unmeasurable(const char* rule, const std::string& why) {
    outcome.findings.push_back({.rule = rule, .message = "not measurable: " + why});
  }

  Outcome outcome;
  bool loads = true;

 private:
  // Gives the step after which it is worth going on, or 0.
  int attempt(const Rule& rule, const History& history) {
    const auto worker = startWorker(audio_);
    const Task load{Task::Kind::load, plan_, &rule == &audioProbe() ? "" : rule.id, history};
    step_ = {};
    supervision_.warn = {};
    try {
      loads = false;
      outcome.survey = decode<Survey>(worker->call(encode(load), supervision_));
      loads = true;
      worker->call(encode(Task{}), supervision_);
    } catch (const PluginError& error) {
      if (!loads && worker->isRunning()) throw;
      if (step_.resume > 0 && step_.finding.rule.empty()) return step_.resume;
      noteCrash(rule, error.what());
      return diagnosticOf(error).code != Code::hung ? step_.resume : 0;
    }
    step_ = {};
    supervision_.warn = [&](const Diagnostic& failure) { noteCrash({crashRule}, failure.in(FrontEnd::command)); };
    worker->close(supervision_);
    return 0;
  }

  void take(Entry entry) {
    switch (entry.kind) {
      case Entry::Kind::finding:
        return outcome.findings.push_back(std::move(entry.finding));
      case Entry::Kind::step:
        step_ = std::move(entry);
        return;
      case Entry::Kind::measured:
        verdict_.measured += (verdict_.measured.empty() ? "" : ", ") + entry.finding.message;
        return;
      case Entry::Kind::inapplicable:
        verdict_.inapplicable = entry.finding.message;
    }
  }

  void noteCrash(const Rule& rule, const std::string& account) {
    const bool isNew = accounts_.insert(account).second;

    Finding finding = step_.finding;
    if (!finding.rule.empty() && !needNoCause_.contains(account)) {
      if (step_.isAtDefaults) needNoCause_.insert(account);
      finding.message = fmt::format("{}, {}", finding.message, account);
      return outcome.findings.push_back(std::move(finding));
    }
    const bool isOwn = std::string_view(rule.id) == crashRule;
    if (!isOwn) unmeasurable(rule.id, "the plugin crashed or hung");
    if (!isNew) return;
    outcome.findings.push_back({.rule = crashRule,
                                .severity = Severity::error,
                                .message = isOwn ? account : fmt::format("in the rule {}, {}", rule.id, account),
                                .requirement = survives.text,
                                .header = survives.sourceIn(formatAt(plan_.location))});
  }

  const Plan& plan_;
  Supervision supervision_;
  SharedMemory audio_;
  Verdict verdict_;
  Entry step_;
  std::set<std::string> accounts_;
  std::set<std::string> needNoCause_;  // Those that came at the defaults, for which no later step is blamed.
};

}  // namespace

std::unique_ptr<Worker> startWorker(SharedMemory& audio) { return Worker::spawn(ownProgram(), audio, workerRole); }

Outcome runRules(const Plan& plan, std::span<const Rule> rules, const Supervision& supervision,
                 const Progress& progress) {
  Runner runner(plan, supervision);
  auto& verdicts = runner.outcome.verdicts;
  // Tried once, so that a plugin which hangs on any audio does not make every rule wait.
  const bool plays = std::ranges::none_of(rules, &Rule::playsAudio) || !runner.run(audioProbe()).measured.empty();
  for (const Rule& rule : rules) {
    progress(rule.id, static_cast<double>(verdicts.size()) / rules.size());
    const PluginInfo& plugin = runner.outcome.survey.plugin;
    if (const auto why = whyInapplicable(rule, plugin); !why.empty() && !plugin.format.empty()) {
      verdicts.push_back({.rule = rule.id, .inapplicable = why});
    } else if (runner.loads && (plays || !rule.playsAudio)) {
      verdicts.push_back(runner.run(rule));
    } else {
      runner.unmeasurable(rule.id,
                          runner.loads ? "the plugin does not get through its audio" : "the plugin does not load");
      verdicts.push_back({rule.id});
    }
  }
  const auto isCrash = [](const auto& item) { return item.rule == crashRule; };
  if (std::ranges::any_of(runner.outcome.findings, isCrash) && std::ranges::none_of(verdicts, isCrash)) {
    verdicts.insert(verdicts.begin(), {crashRule});
  }
  return std::move(runner.outcome);
}

}  // namespace trimpot::check
