#include "batch/golden_report.h"
#include "batch_run.h"
#include "junit_output.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct TestArguments {
  std::string jobs, junit;
  GoldenOptions options;
  bool json = false;
};

int runTests(TestArguments& arguments) {
  JunitOutput junit(arguments.junit, arguments.json);
  Console console;
  arguments.options.tick = [&](std::size_t done, std::size_t all) {
    throwIfInterrupted();
    console.showProgress(fmt::format("{} of {}", done, all), static_cast<double>(done) / static_cast<double>(all));
  };
  Engine engine(ownProgram());
  const auto outcomes = runGoldenTests(arguments.jobs, engine, arguments.options);
  engine.close(console.supervision());
  console.clearBar();
  for (const GoldenOutcome& outcome : outcomes) {
    for (const auto& warning : outcome.warnings)
      console.warn(fmt::format("{}:{}: {}", arguments.jobs, outcome.line, warning));
  }
  if (!junit.write(toJunit(outcomes, arguments.jobs)))
    printResult(arguments.json ? toJson(outcomes) : toText(outcomes, arguments.jobs));
  using enum GoldenOutcome::Status;
  const auto worst = std::ranges::max(outcomes, {}, &GoldenOutcome::status).status;
  return worst == pluginFailed ? 3 : worst == badInput ? 2 : worst == differs ? 1 : 0;
}

}  // namespace

void addTest(Command& root) {
  const auto arguments = std::make_shared<TestArguments>();
  root.add("test", "Render a file of jobs on all cores, and compare each with its reference")
      .option("JOBS.jsonl", "", "As for batch, with \"expect\" and \"tolerance\" in place of \"output\"",
              into(arguments->jobs), Command::Count::required)
      .flag("--update", "Write each reference that is missing or differs", sets(arguments->options.updates))
      .option("--junit", "FILE", "Write a JUnit report too; - prints it instead", into(arguments->junit))
      .flag("--json", "Print JSON", sets(arguments->json))
      .option("--failures", "FOLDER", "Where a failure leaves its render, the difference and a plot (JOBS.failures)",
              into(arguments->options.failures))
      .option("-j,--workers", "N", "How many jobs run at once (the number of cores)",
              intoCount(arguments->options.workers, 1024))
      .examples(
          "  trimpot test golden.jsonl --update\n"
          "  trimpot test golden.jsonl --junit golden.xml\n\n"
          "A job:\n"
          R"(  {"plugin": "ZamComp", "set": {"Threshold": -18}, "input": "in.wav", "expect": "golden/1.wav"})")
      .onRun([arguments] { return runTests(*arguments); });
}

}  // namespace trimpot::cli
