#include "client/client.h"
#include "console.h"
#include "plugin_options.h"
#include "report/description_text.h"
#include "report/json.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct InfoOptions {
  std::vector<PluginJob> chain{1};
  Timing timing;
  bool json = false;
};

int runInfo(const InfoOptions& options) {
  Console console;
  Client client(forkingLauncher(), console.supervision());
  const auto description = client.describe(options.chain.front(), options.timing);
  client.close();
  console.clearBar();
  printResult(options.json ? toJson(description) : toText(description));
  return 0;
}

}  // namespace

void addInfo(Command& root) {
  const auto options = std::make_shared<InfoOptions>();
  Command& command = root.add("info", "Show a plugin's parameters, buses and MIDI");
  command.option("PLUGIN", "", pluginHelp, into(options->chain.front().plugin), Command::Count::required);
  addInitialStateOptions(command, options->chain);
  command.flag("--json", "Print JSON", sets(options->json));
  addPatienceOptions(command, options->timing);
  command.examples("  trimpot info ZamComp\n  trimpot info clap:ZamComp --set 'Threshold=-18 dB' --json").onRun([=] {
    return runInfo(*options);
  });
}

}  // namespace trimpot::cli
