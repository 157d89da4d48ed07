#include "check/runner.h"

#include <cereal/archives/binary.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <sstream>

#include "check/trial.h"
#include "hosting/host.h"

namespace trimpot::check {

// NOLINTBEGIN(misc-use-internal-linkage): cereal finds them by their arguments.
void serialize(auto& archive, Entry& entry) {
  auto& [rule, severity, id, parameter, message, requirement, header, reproduce] = entry.finding;
  archive(entry.kind, entry.resume, rule, severity, id, parameter, message, requirement, header, reproduce);
}

void serialize(auto& archive, Survey& survey) {
  auto& [plugin, parameters, settable, sampled, inputChannels, takesNotes] = survey;
  auto& [path, format, id, name, vendor, version, category] = plugin;
  archive(path, format, id, name, vendor, version, category, parameters, settable, sampled, inputChannels, takesNotes);
}
// NOLINTEND(misc-use-internal-linkage)

namespace {

std::string pack(const auto& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive{stream}(value);
  return std::move(stream).str();
}

template <class Value>
Value unpack(const std::string& bytes) {
  std::istringstream stream(bytes);
  Value value;
  cereal::BinaryInputArchive{stream}(value);
  return value;
}

constexpr Requirement runs{"A plugin should run at 48 kHz with blocks of up to 512 samples.", "ivstaudioprocessor.h",
                           "plugin.h"};

void playAtDefaults(Trial& trial) {
  if (!trial.step(atDefaults, nullptr, trial.command({}))) return;
  const auto specimen = trial.fresh();
  specimen->play({.frames = 64 * Score::block});
  trial.measured("audio");
}

// Answers "load" with the survey, and "run" once the rule has run.
void serveRule(WorkerSide& side, const Plan& plan, const Rule& rule, const History& history) {
  Host host(side.vitals(), [](const Diagnostic&) {});
  std::optional<Trial> trial;
  side.serve([&](const std::string& request) {
    if (request == "load") {
      trial.emplace(host, plan, rule.id, history, [&](const Entry& entry) { side.warn(pack(entry)); });
      return pack(trial->survey());
    }
    try {
      rule.run(*trial);
    } catch (const PluginError& refusal) {
      if (std::string_view(rule.id) != crashRule) {
        trial->unmeasurable(refusal.what());
      } else {
        trial->report(Severity::warning, runs, nullptr, refusal.what());
      }
    }
    return std::string();
  });
}

class Runner {
 public:
  Runner(const Plan& plan, Supervision supervision) : plan_(plan), supervision_(std::move(supervision)) {
    supervision_.timeout = plan.timing.timeout;
    supervision_.task = {};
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
        if (finding.id) history.culprits.insert(*finding.id);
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
    const auto worker = Worker::fork([&](WorkerSide& side) { serveRule(side, plan_, rule, history); }, audio_);
    step_ = {};
    supervision_.warn = [this](const Diagnostic& news) { take(unpack<Entry>(news.in(FrontEnd::command))); };
    try {
      loads = false;
      outcome.survey = unpack<Survey>(worker->call("load", supervision_));
      loads = true;
      worker->call("run", supervision_);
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

  void noteCrash(const Rule& rule, std::string account) {
    constexpr std::string_view noTime = ", before any audio was rendered";
    if (const auto at = account.find(noTime); at != std::string::npos) account.erase(at, noTime.size());
    const bool isNew = accounts_.insert(account).second;

    Finding finding = step_.finding;
    if (!finding.rule.empty() && !needNoCause_.contains(account)) {
      if (finding.message == atDefaults) needNoCause_.insert(account);
      finding.message = fmt::format("{}, {}", finding.message, account);
      return outcome.findings.push_back(std::move(finding));
    }
    const bool isOwn = std::string_view(rule.id) == crashRule;
    if (!isOwn) unmeasurable(rule.id, "the plugin crashed or hung");
    if (!isNew) return;
    const bool isClap = plan_.location.find(".clap") != std::string::npos;
    outcome.findings.push_back({.rule = crashRule,
                                .severity = Severity::error,
                                .message = isOwn ? account : fmt::format("in the rule {}, {}", rule.id, account),
                                .requirement = survives.text,
                                .header = isClap ? survives.clapHeader : survives.vst3Header});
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

Outcome runRules(const Plan& plan, std::span<const Rule> rules, const Supervision& supervision,
                 const Progress& progress) {
  Runner runner(plan, supervision);
  auto& verdicts = runner.outcome.verdicts;
  // Tried once, so that a plugin which hangs on any audio does not make every rule wait.
  const bool plays =
      std::ranges::none_of(rules, &Rule::playsAudio) || !runner.run({crashRule, "", playAtDefaults}).measured.empty();
  for (const Rule& rule : rules) {
    progress(rule.id, static_cast<double>(verdicts.size()) / rules.size());
    if (runner.loads && (plays || !rule.playsAudio)) {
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
