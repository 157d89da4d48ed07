#include "check/runner.h"

#include <future>

#include "check/rule_run.h"
#include "check/service.h"
#include "hosting/host.h"
#include "platform/process.h"

namespace trimpot::check {
namespace {

// Also for a plugin that crashes before it can be asked.
std::string formatAt(const std::string& location) {
  const auto parts = splitLocation(location);
  const auto module = parts ? moduleAt(parts->first) : std::nullopt;
  return module ? module->format->traits.name : "";
}

// Puts the rules' runs together, in their order, and tells each crash once.
class Compiler {
 public:
  explicit Compiler(const Plan& plan) : plan_(plan) {
    outcome.seed = plan.seed;
    outcome.survey.plugin.name = plan.named;
  }

  void add(const RuleRun& run) {
    if (run.survey) outcome.survey = *run.survey;
    for (const auto& [entry, crash, isAtEnd] : run.incidents)
      crash.empty() ? outcome.findings.push_back(entry.finding)
                    : noteCrash(isAtEnd ? crashRule : run.verdict.rule, entry, crash);
  }

  void unmeasurable(const std::string& rule, const std::string& why) {
    outcome.findings.push_back({.rule = rule, .message = "not measurable: " + why});
  }

  Outcome outcome;

 private:
  void noteCrash(const std::string& rule, const Entry& step, const std::string& account) {
    Finding finding = step.finding;
    // The rule has only met what another is there to find.
    if (finding.rule.empty() && step.resume > 0)
      return unmeasurable(rule, "a part, as the plugin crashed or hung on the way to it");
    const bool isNew = accounts_.insert(account).second;
    if (!finding.rule.empty() && !needNoCause_.contains(account)) {
      if (step.isAtDefaults) needNoCause_.insert(account);
      finding.message = fmt::format("{}, {}", finding.message, account);
      return outcome.findings.push_back(std::move(finding));
    }
    if (rule != crashRule) unmeasurable(rule, "the plugin crashed or hung");
    if (!isNew) return;
    outcome.findings.push_back(
        {.rule = crashRule,
         .severity = Severity::error,
         .message = rule == crashRule ? account : fmt::format("in the rule {}, {}", rule, account),
         .requirement = survives.text,
         .header = survives.sourceIn(formatAt(plan_.location)),
         .reproduce = commandFor(plan_, rule)});
  }

  const Plan& plan_;
  std::set<std::string> accounts_;
  std::set<std::string> needNoCause_;  // Those that came at the defaults, for which no later step is blamed.
};

// On all cores. Only the calling thread is ticked.
std::vector<RuleRun> runSideBySide(std::span<const Rule* const> rules, const Plan& plan, const Supervision& supervision,
                                   const Progress& progress) {
  std::vector<RuleRun> runs(rules.size());
  std::atomic<std::size_t> next{0};
  std::atomic<bool> isStopped{false};
  const auto work = [&] {
    const auto heedStop = [&](const Vitals&) {
      if (isStopped) throw Stopped();
    };
    for (std::size_t i = 0; !isStopped && (i = next++) < rules.size();)
      runs[i] = runRule(*rules[i], plan, {.tick = heedStop});
  };
  std::vector<std::future<void>> threads(std::min<std::size_t>(usableCores(), rules.size()));
  try {
    for (auto& thread : threads) thread = std::async(std::launch::async, work);
    const auto idle = std::make_unique<Vitals>();
    for (auto& thread : threads) {
      while (thread.wait_for(std::chrono::milliseconds(40)) != std::future_status::ready) {
        const std::size_t begun = std::clamp<std::size_t>(next, 1, rules.size()) - 1;
        progress(rules[begun]->id, static_cast<double>(begun) / static_cast<double>(rules.size()));
        if (supervision.tick) supervision.tick(*idle);
      }
      thread.get();
    }
  } catch (...) {
    isStopped = true;
    throw;
  }
  return runs;
}

}  // namespace

Outcome runRules(const Plan& given, std::span<const Rule> rules, const Supervision& supervision,
                 const Progress& progress) {
  Compiler compiler(given);
  Outcome& outcome = compiler.outcome;
  // Tried once, so that a plugin which hangs on any audio does not make every rule wait.
  Plan plan = given;
  plan.playsAudio = std::ranges::any_of(rules, &Rule::playsAudio);
  const RuleRun probe = runRule(audioProbe(), plan, supervision);
  compiler.add(probe);
  // An id is found without a look at the module's other plugins.
  if (const auto parts = splitLocation(plan.location); parts && probe.survey)
    plan.location = parts->first + '#' + probe.survey->plugin.id;

  const auto whyNotRun = [&](const Rule& rule) {
    return !probe.survey                                       ? "the plugin does not load"
           : rule.playsAudio && probe.verdict.measured.empty() ? "the plugin does not get through its audio"
                                                               : nullptr;
  };
  const auto whyNotFor = [&](const Rule& rule) {
    return probe.survey ? whyInapplicable(rule, probe.survey->plugin) : "";
  };
  std::vector<const Rule*> runnable;
  for (const Rule& rule : rules) {
    if (whyNotFor(rule).empty() && !whyNotRun(rule)) runnable.push_back(&rule);
  }
  const auto runs = runSideBySide(runnable, plan, supervision, progress);
  auto run = runs.begin();
  for (const Rule& rule : rules) {
    Verdict& verdict = outcome.verdicts.emplace_back(Verdict{.rule = rule.id, .inapplicable = whyNotFor(rule)});
    if (!verdict.inapplicable.empty()) continue;
    if (const char* why = whyNotRun(rule)) {
      compiler.unmeasurable(rule.id, why);
    } else {
      verdict = run->verdict;
      compiler.add(*run++);
    }
  }

  const auto isCrash = [](const auto& item) { return item.rule == crashRule; };
  if (std::ranges::any_of(outcome.findings, isCrash) && std::ranges::none_of(outcome.verdicts, isCrash))
    outcome.verdicts.insert(outcome.verdicts.begin(), {crashRule});
  for (Finding& finding : outcome.findings) {
    if (finding.severity != Severity::note && finding.reproduce.empty())
      finding.reproduce = commandFor(given, finding.rule);
  }
  for (const Diagnostic& warning : outcome.survey.warnings) {
    if (supervision.warn) supervision.warn(warning);
  }
  return std::move(outcome);
}

}  // namespace trimpot::check
