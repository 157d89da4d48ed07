#include "check/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/table.h"
#include "base/text.h"
#include "check/stimulus.h"
#include "report/junit.h"

namespace trimpot::check {
namespace {

using Json = nlohmann::ordered_json;
using Group = std::vector<const Finding*>;

bool isGap(const Finding& finding) { return finding.requirement.empty(); }

std::vector<std::string> gapsOf(const Outcome& outcome, const Verdict& verdict) {
  std::vector<std::string> gaps;
  for (const auto& finding : outcome.findings) {
    if (finding.rule == verdict.rule && isGap(finding)) gaps.push_back(finding.message);
  }
  return gaps;
}

std::string statusOf(const Outcome& outcome, const Verdict& verdict) {
  if (outcome.count(Severity::error, verdict.rule) > 0) return "error";
  if (outcome.count(Severity::warning, verdict.rule) > 0) return "warning";
  if (!verdict.inapplicable.empty()) return "not applicable";
  if (verdict.measured.empty()) return "not measurable";
  return gapsOf(outcome, verdict).empty() ? "passed" : "partly measured";
}

// The findings that break one requirement, gravest first.
std::vector<Group> groupsOf(const Outcome& outcome) {
  std::vector<Group> groups;
  for (const auto& finding : outcome.findings) {
    if (isGap(finding)) continue;
    const auto found = std::ranges::find_if(groups, [&](const Group& group) {
      const Finding& first = *group.front();
      return first.rule == finding.rule && first.severity == finding.severity &&
             first.requirement == finding.requirement;
    });
    (found == groups.end() ? groups.emplace_back() : *found).push_back(&finding);
  }
  std::ranges::stable_sort(groups, {}, [](const Group& group) { return group.front()->severity; });
  return groups;
}

std::string textOf(const Group& group) {
  constexpr std::size_t mostShown = 10;
  const Finding& first = *group.front();
  std::string text = fmt::format("{} [{}] {}{}\n", nameOf(first.severity), first.rule, first.requirement,
                                 first.header.empty() ? "" : " (" + first.header + ')');
  bool hasCommand = false;
  for (const Finding* finding : std::span(group).first(std::min(group.size(), mostShown))) {
    const auto subject = finding->id ? fmt::format("{} (id {}): ", finding->parameter, raw(*finding->id)) : "";
    text += "  " + printable(subject + finding->message) + '\n';
    if (finding->reproduce.empty() || std::exchange(hasCommand, true)) continue;
    text += "    $ " + printable(finding->reproduce) + '\n';
  }
  if (group.size() > mostShown) text += fmt::format("  … and {} more; --json lists them\n", group.size() - mostShown);
  return text;
}

std::string titleOf(const PluginInfo& plugin) {
  if (plugin.id.empty()) return plugin.name;
  return fmt::format("{}{}{} ({})", plugin.name, plugin.version.empty() ? "" : " ", plugin.version, plugin.format);
}

std::string headingOf(const Outcome& outcome) {
  const Survey& survey = outcome.survey;
  const auto title = (outcome.old ? titleOf(*outcome.old) + " → " : "") + titleOf(survey.plugin);
  auto text = fmt::format("{}, seed {}\n", printable(title), outcome.seed);
  if (survey.sampled == survey.settable) return text;
  return text + fmt::format("Sampled {} of the {} parameters that can be set; --parameters {} tries them all.\n",
                            survey.sampled, survey.settable, survey.settable);
}

Json orNull(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json jsonOf(const PluginInfo& plugin) {
  return {{"name", plugin.name},
          {"format", plugin.id.empty() ? Json() : Json(plugin.format)},
          {"id", orNull(plugin.id)},
          {"version", plugin.version}};
}

std::string printed(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

std::string textOf(const Outcome& outcome) {
  Table table;
  std::string gaps;
  for (const auto& verdict : outcome.verdicts) {
    table.add({verdict.rule, statusOf(outcome, verdict), verdict.inapplicable + verdict.measured});
    for (const auto& gap : gapsOf(outcome, verdict))
      gaps += fmt::format("note [{}] {}\n", verdict.rule, printable(gap));
  }
  std::string text = headingOf(outcome) + '\n' + table.text();
  for (const auto& group : groupsOf(outcome)) text += '\n' + textOf(group);
  if (!gaps.empty()) text += '\n' + gaps;
  if (std::ranges::any_of(outcome.findings, [](const Finding& finding) {
        return finding.reproduce.find("trimpot render") != std::string::npos;
      })) {
    text += fmt::format("\nThe commands are for bash. --save-inputs writes their {} and {}.\n", noiseFile, noteFile);
  }
  const auto errors = outcome.count(Severity::error), warnings = outcome.count(Severity::warning);
  return text + fmt::format("\n{} error{}, {} warning{}\n", errors, errors == 1 ? "" : "s", warnings,
                            warnings == 1 ? "" : "s");
}

Json jsonOf(const Outcome& outcome) {
  const Survey& survey = outcome.survey;
  Json json{{"plugin", jsonOf(survey.plugin)}};
  if (outcome.old) json["old"] = jsonOf(*outcome.old);
  json["seed"] = outcome.seed;
  json["parameters"] = {{"declared", survey.parameters}, {"settable", survey.settable}, {"tried", survey.sampled}};
  json["sampled"] = survey.sampled < survey.settable;
  json["rules"] = json["findings"] = Json::array();
  for (const auto& verdict : outcome.verdicts) {
    json["rules"].push_back({{"rule", verdict.rule},
                             {"status", statusOf(outcome, verdict)},
                             {"detail", verdict.inapplicable + verdict.measured}});
  }
  for (const auto& finding : outcome.findings) {
    json["findings"].push_back({{"rule", finding.rule},
                                {"severity", nameOf(finding.severity)},
                                {"parameter", finding.id ? Json(finding.parameter) : Json()},
                                {"parameter_id", finding.id ? Json(raw(*finding.id)) : Json()},
                                {"message", finding.message},
                                {"requirement", orNull(finding.requirement)},
                                {"header", orNull(finding.header)},
                                {"reproduce", orNull(finding.reproduce)}});
  }
  return json;
}

JunitSuite suiteOf(const Outcome& outcome) {
  JunitSuite suite{.name = titleOf(outcome.survey.plugin), .output = headingOf(outcome)};
  const auto groups = groupsOf(outcome);
  for (const auto& verdict : outcome.verdicts) {
    JunitSuite::Case& each = suite.cases.emplace_back(JunitSuite::Case{verdict.rule});
    for (const auto& group : groups) {
      if (group.front()->rule != verdict.rule) continue;
      (group.front()->severity == Severity::error ? each.failure : each.output) += textOf(group);
    }
    for (const auto& gap : gapsOf(outcome, verdict)) each.output += gap + '\n';
    if (const auto status = statusOf(outcome, verdict); status.starts_with("not ")) each.skipped = status;
  }
  return suite;
}

}  // namespace

std::string toText(std::span<const Outcome> outcomes) {
  if (outcomes.size() == 1) return textOf(outcomes.front());
  std::string text;
  Table totals;
  totals.add({"Plugin", "Errors", "Warnings"});
  for (const Outcome& outcome : outcomes) {
    text += textOf(outcome) + "\n\n";
    totals.add({outcome.survey.plugin.name, std::to_string(outcome.count(Severity::error)),
                std::to_string(outcome.count(Severity::warning))});
  }
  return text + totals.text();
}

std::string toJson(std::span<const Outcome> outcomes) {
  Json all = Json::array();
  for (const Outcome& outcome : outcomes) all.push_back(jsonOf(outcome));
  return printed(outcomes.size() == 1 ? all.front() : all);
}

std::string toJunit(std::span<const Outcome> outcomes) {
  std::vector<JunitSuite> suites;
  for (const Outcome& outcome : outcomes) suites.push_back(suiteOf(outcome));
  return junitOf(suites);
}

std::string toText(std::span<const Rule> rules) {
  Table table;
  for (const Rule& rule : rules) table.add({rule.id, rule.summary});
  return table.text();
}

std::string toJson(std::span<const Rule> rules) {
  Json json = Json::array();
  for (const Rule& rule : rules) json.push_back({{"rule", rule.id}, {"summary", rule.summary}});
  return printed(json);
}

}  // namespace trimpot::check
