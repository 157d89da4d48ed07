#include "check/runner.h"
#include "check/stimulus.h"
#include "check_options.h"
#include "client/catalog.h"
#include "console.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

check::Outcome runCheck(check::Plan plan, std::span<const check::Rule> rules, Console& console) {
  if (plan.named.empty()) fail("PLUGIN is required. See `trimpot check --help`");
  Supervision supervision = console.supervision();
  supervision.timeout = plan.timing.timeout;
  plan.location = locatePlugin(plan.named, ownProgram(), supervision);
  auto outcome = check::runRules(plan, rules, supervision, std::bind_front(&Console::showProgress, &console));
  if (!plan.inputsFolder.empty()) check::saveStimulus(plan.inputsFolder, outcome.survey, plan.timing.rate);
  return outcome;
}

}  // namespace

void addCheck(Command& root) {
  const auto options = std::make_shared<CheckOptions>();
  Command& command = root.add("check", "Find the faults in how a plugin handles its parameters");
  command.option("PLUGIN", "", pluginHelp(), into(options->plan.named));
  addCheckOptions(command, *options);
  command
      .option("--save-inputs", "FOLDER", "Write the noise and the note that were played, to reproduce a finding",
              into(options->plan.inputsFolder))
      .examples(
          "  trimpot check ZamComp\n"
          "  trimpot check build/Mine.clap --skip sample-accuracy --junit check.xml")
      .onRun([=] { return runAndReport(*options, check::checkRules(), std::bind_front(runCheck, options->plan)); });
}

}  // namespace trimpot::cli
