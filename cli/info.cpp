#include "client/client.h"
#include "client/daw_export.h"
#include "console.h"
#include "interchange/import_summary.h"
#include "interchange/project_file.h"
#include "plugin_options.h"
#include "report/description_text.h"
#include "report/json.h"
#include "report/routing_text.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct InfoOptions {
  std::vector<PluginSpec> chain{1};
  Timing timing;
  bool json = false;
};

int showProject(const InfoOptions& options, Client& client, Console& console) {
  const auto& [file, initial] = std::tie(options.chain.front().plugin, options.chain.front().initial);
  if (!options.chain.front().presetFile.empty() || !initial.program.empty() || !initial.settings.empty())
    fail("{}: --preset, --program and --set are for one plugin. Write them in the project", file);
  if (isDawProjectName(file)) {
    client.supervision.timeout = options.timing.timeout;
    const Import imported = importProject(file, readOptions(client, true));
    client.close();
    console.clearBar();
    printResult(options.json ? summaryJson(imported) : summaryText(imported));
    return 0;
  }
  Project project = readProject(file);
  if (options.timing.timeout != Timing{}.timeout) project.timing.timeout = options.timing.timeout;
  if (options.timing.loadWait != Timing{}.loadWait) project.timing.loadWait = options.timing.loadWait;
  Report report;
  console.onProject(project, [&] { report = client.survey(project); });
  client.close();
  console.clearBar();
  printResult(options.json ? routingJson(report) : routingText(report));
  return 0;
}

int runInfo(const InfoOptions& options) {
  Console console;
  Client client = console.client();
  if (isProjectName(options.chain.front().plugin)) return showProject(options, client, console);
  const auto description = client.describe(options.chain.front(), options.timing);
  client.close();
  console.clearBar();
  printResult(options.json ? toJson(description) : toText(description));
  return 0;
}

}  // namespace

void addInfo(Command& root) {
  const auto options = std::make_shared<InfoOptions>();
  Command& command = root.add("info", "Show a plugin's parameters, buses and MIDI, or a project's routing");
  command.option("PLUGIN", "", pluginHelp(), into(options->chain.front().plugin), Command::Count::required);
  addInitialStateOptions(command, options->chain);
  command.flag("--json", "Print JSON", sets(options->json));
  addPatienceOptions(command, options->timing);
  command
      .examples(
          "  trimpot info ZamComp\n  trimpot info clap:ZamComp --set 'Threshold=-18 dB' --json\n  trimpot info "
          "song.json")
      .onRun([=] { return runInfo(*options); });
}

}  // namespace trimpot::cli
