#include "batch/golden_report.h"

#include "base/table.h"
#include "base/text.h"
#include "report/junit.h"

namespace trimpot {
namespace {

std::vector<std::string> detailsOf(const GoldenOutcome& outcome) {
  auto lines = outcome.account;
  if (outcome.contrast && outcome.hasFailed()) lines.emplace_back("A is the reference, and B the render");
  if (!outcome.files.empty()) lines.push_back("see " + joined(outcome.files));
  return lines;
}

std::ptrdiff_t countOf(std::span<const GoldenOutcome> outcomes, GoldenOutcome::Status status) {
  return std::ranges::count(outcomes, status, &GoldenOutcome::status);
}

}  // namespace

const char* nameOf(GoldenOutcome::Status status) {
  using enum GoldenOutcome::Status;
  return status == passed ? "passed" : status == updated ? "updated" : status == differs ? "failed" : "error";
}

std::string toText(std::span<const GoldenOutcome> outcomes, const std::string& jobFile) {
  std::string text;
  for (const GoldenOutcome& outcome : outcomes) {
    if (outcome.status == GoldenOutcome::Status::passed) continue;
    text +=
        printable(fmt::format("{}:{}: {} {}", jobFile, outcome.line, nameOf(outcome.status), outcome.expect)) + '\n';
    for (const auto& line : detailsOf(outcome)) text += "  " + printable(line) + '\n';
  }
  const auto updated = countOf(outcomes, GoldenOutcome::Status::updated);
  return text + fmt::format("{} passed, {}{} failed\n", countOf(outcomes, GoldenOutcome::Status::passed),
                            updated > 0 ? fmt::format("{} updated, ", updated) : "",
                            std::ranges::count_if(outcomes, &GoldenOutcome::hasFailed));
}

std::string toJson(std::span<const GoldenOutcome> outcomes) {
  Json tests = Json::array();
  for (const GoldenOutcome& outcome : outcomes) {
    tests.push_back({{"line", outcome.line},
                     {"expect", outcome.expect},
                     {"status", nameOf(outcome.status)},
                     {"message", joined(outcome.account, "\n")},
                     {"comparison", outcome.contrast ? outcome.contrast->json() : Json()},
                     {"files", outcome.files},
                     {"warnings", outcome.warnings}});
  }
  const Json all{{"passed", countOf(outcomes, GoldenOutcome::Status::passed)},
                 {"updated", countOf(outcomes, GoldenOutcome::Status::updated)},
                 {"failed", std::ranges::count_if(outcomes, &GoldenOutcome::hasFailed)},
                 {"tests", std::move(tests)}};
  return all.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string toJunit(std::span<const GoldenOutcome> outcomes, const std::string& jobFile) {
  JunitSuite suite{jobFile};
  for (const GoldenOutcome& outcome : outcomes) {
    suite.cases.push_back({.name = fmt::format("{} (line {})", outcome.expect, outcome.line),
                           .failure = outcome.hasFailed() ? joined(detailsOf(outcome), "\n") : "",
                           .output = joined(outcome.warnings, "\n")});
  }
  return junitOf({&suite, 1});
}

}  // namespace trimpot
