#include "verify/verify.h"

#include <algorithm>

#include "base/table.h"
#include "console.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "render_options.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct VerifyArguments {
  ProjectArguments project;
  std::vector<std::string> inputs;
  verify::Options options;
  bool json = false;
};

void warnOfUnwritten(const Command& command, Console& console) {
  constexpr std::array ofFiles{"--sample-format", "--quality", "--bitrate", "--dither",
                               "--midi-output",   "--plot",    "--meters"};
  std::vector<std::string> unused;
  for (const auto& [name, value] : command.given()) {
    if (std::ranges::count(ofFiles, name) > 0) unused.push_back(name);
  }
  if (!unused.empty()) console.warn("verify writes no file, so it makes no use of " + joined(unused));
}

int runVerify(VerifyArguments& arguments, const Command& command) {
  if (arguments.inputs.size() > 1 || std::ranges::any_of(arguments.inputs, isFolder))
    fail("-i: verify takes one input. Give one file that is typical of them");
  Console console;
  const Project job = arguments.project.resolve(console);
  warnOfUnwritten(command, console);

  Client client = console.client();
  std::pair<std::string, double> progress;
  arguments.options.progress = [&](const std::string& question, double fraction) { progress = {question, fraction}; };
  client.supervision.task = {};
  client.supervision.tick = [&](const Vitals&) {
    throwIfInterrupted();
    console.showProgress(progress.first, progress.second);
  };
  verify::Verdict verdict;
  console.onProject(job, [&] { verdict = verify::examine(job, client, arguments.options); });
  console.clearBar();

  constexpr std::size_t widest = 100;
  printResult(arguments.json ? toJson(verdict, FrontEnd::command, console.warnings())
                             : toText(verdict, FrontEnd::command, std::min(terminalColumns(), widest)));
  return verdict.isTrusted() ? 0 : 1;
}

}  // namespace

void addVerify(Command& root) {
  const auto arguments = std::make_shared<VerifyArguments>();
  Command& command = root.add("verify", "Find out whether a render can be trusted, and which flag cures it");
  command
      .option("--span", "SECONDS", "How much to compare, from the first sound on (3)",
              [&span = arguments->options.span](const std::string& text) { into(span.emplace())(text); })
      .flag("--json", "Print the answers as JSON", sets(arguments->json));
  addSourceOptions(command, arguments->project, arguments->inputs);
  addTimeOptions(command, arguments->project);
  addOutputOptions(command.section("As for render, but nothing is written"), arguments->project);
  addDeliveryOptions(command, arguments->project);
  command
      .examples(
          "  trimpot verify -p ZamComp --set Ratio=8 --automate sweep.csv -i in.wav\n"
          "  trimpot verify -p TrimpotSynth --midi piece.mid --json\n"
          "  trimpot verify song.json --span 20\n\n"
          "Exit status: 0 if the render can be trusted, 1 if a more careful one differs from it.")
      .onRun([arguments, &command] { return runVerify(*arguments, command); });
}

}  // namespace trimpot::cli
