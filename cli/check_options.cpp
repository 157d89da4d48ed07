#include "check_options.h"

#include "check/report.h"
#include "console.h"
#include "junit_output.h"
#include "plugin_options.h"

namespace trimpot::cli {

void addCheckOptions(Command& command, CheckOptions& options) {
  using Count = Command::Count;
  command.flag("--json", "Print JSON", sets(options.json))
      .option("--junit", "FILE", "Write a JUnit report too; - prints it instead", into(options.junit))
      .flag("--list", "Describe the rules", sets(options.list))
      .option("--only", "RULE,...", "Run only these rules", intoList(options.only), Count::repeated)
      .option("--skip", "RULE,...", "Leave these rules out", intoList(options.skip), Count::repeated)
      .option("--seed", "N", "Chooses the values and the parameters that are tried (1)", into(options.plan.seed))
      .option("--parameters", "N", "Try a sample of this many, if there are more (100)",
              into(options.plan.mostParameters));
  addPatienceOptions(command, options.plan.timing);
}

int runAndReport(CheckOptions options, std::span<const check::Rule> rules) {
  const auto chosen = check::chooseRules(rules, options.only, options.skip);
  if (options.list) {
    printResult(options.json ? check::toJson(chosen) : check::toText(chosen));
    return 0;
  }
  JunitOutput junit(options.junit, options.json);
  Console console;
  options.plan.program = ownProgram();
  const auto outcomes = runChecks(options, console.supervision(), std::bind_front(&Console::showProgress, &console));
  console.clearBar();
  if (!junit.write(check::toJunit(outcomes)))
    printResult(options.json ? check::toJson(outcomes) : check::toText(outcomes));
  return std::ranges::any_of(outcomes, [](const auto& outcome) { return outcome.count(check::Severity::error) > 0; })
             ? 1
             : 0;
}

}  // namespace trimpot::cli
