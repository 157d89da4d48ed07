#include "check_options.h"

#include <optional>

#include "base/text.h"
#include "check/report.h"
#include "console.h"
#include "platform/output_file.h"
#include "plugin_options.h"
#include "project/validation.h"

namespace trimpot::cli {
namespace {

Command::Setter intoList(std::vector<std::string>& ids) {
  return [&ids](const std::string& text) {
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
      end = text.find(',', start);
      ids.push_back(fold(text.substr(start, end - start)));
    }
  };
}

}  // namespace

void addCheckOptions(Command& command, CheckOptions& options) {
  using Count = Command::Count;
  command.flag("--json", "Print JSON", sets(options.json))
      .option("--junit", "FILE", "Write a JUnit report too; - prints it instead", into(options.junit))
      .flag("--list", "Describe the rules", sets(options.list))
      .option("--only", "RULE,...", "Run only these rules", intoList(options.only), Count::repeated)
      .option("--skip", "RULE,...", "Leave these rules out", intoList(options.skip), Count::repeated)
      .option("--seed", "N", "Chooses the values and the parameters that are tried (1)", into(options.plan.seed))
      .option("--parameters", "N", "Try a sample of this many, if there are more (100)",
              [&options](const std::string& text) {
                into(options.plan.mostParameters)(text);
                constexpr int most = 100'000;
                if (options.plan.mostParameters < 1 || options.plan.mostParameters > most)
                  fail("goes from 1 to {}; {} is outside that", most, text);
              });
  addPatienceOptions(command, options.plan.timing);
}

int runAndReport(const CheckOptions& options, std::span<const check::Rule> rules,
                 const std::function<check::Outcome(std::span<const check::Rule>, Console&)>& run) {
  const auto chosen = check::chooseRules(rules, options.only, options.skip);
  if (options.list) {
    printResult(options.json ? check::toJson(chosen) : check::toText(chosen));
    return 0;
  }
  checkTiming(options.plan.timing);
  const bool printsJunit = options.junit == "-" || options.junit == "/dev/stdout";
  if (printsJunit && options.json) fail("--json and --junit - both need standard output. Give --junit a file");
  std::optional<OutputFile> junit;
  if (!options.junit.empty() && !printsJunit) junit.emplace(options.junit);

  Console console;
  const check::Outcome outcome = run(chosen, console);
  console.clearBar();
  if (junit) {
    junit->write(toJunit(outcome));
    junit->commit();
  }
  printResult(printsJunit ? toJunit(outcome) : options.json ? toJson(outcome) : toText(outcome));
  return outcome.count(check::Severity::error) > 0 ? 1 : 0;
}

}  // namespace trimpot::cli
