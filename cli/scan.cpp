#include "base/table.h"
#include "catalog/search.h"
#include "client/catalog.h"
#include "console.h"
#include "platform/paths.h"
#include "project/validation.h"
#include "report/json.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct ScanOptions {
  std::vector<std::string> folders;
  Timing timing;
  bool json = false, rescan = false;
};

int runScan(const ScanOptions& options) {
  checkTiming(options.timing);
  for (const auto& folder : options.folders) {
    if (!pathExists(folder)) fail("{}: there is no such folder. Without one, the standard folders are scanned", folder);
  }
  Console console;
  Supervision supervision = console.supervision();
  supervision.timeout = options.timing.timeout;
  const auto modules =
      scanFolders(options.folders, options.rescan, listInWorker(ownProgram(), supervision),
                  [&](const ModulePath& module, double fraction) { console.showProgress(module.stem(), fraction); });
  console.clearBar();
  if (options.json) {
    printResult(toJson(modules));
    return 0;
  }

  Table table;
  table.add({"Name", "Format", "Vendor", "Path"});
  for (const auto& module : modules) {
    for (const auto& plugin : module.plugins) table.add({plugin.name, plugin.format, plugin.vendor, plugin.path});
  }
  printResult(table.text());
  for (const auto& module : modules) {
    if (!module.error.empty()) console.warn(module.path + ": " + module.error);
  }
  if (modules.empty())
    console.warn("no plugins were found in " + joined(options.folders.empty() ? pluginFolders() : options.folders));
  return 0;
}

}  // namespace

void addScan(Command& root) {
  const auto options = std::make_shared<ScanOptions>();
  root.add("scan", "List the installed plugins")
      .option(
          "DIR", "",
          "Folders to look in, instead of the standard ones and those in " +
              everyFormat(&PluginFormat::Traits::pathVariable, "and"),
          [=](const std::string& folder) { options->folders.push_back(folder); }, Command::Count::repeated)
      .flag("--json", "Print JSON", sets(options->json))
      .flag("--rescan", "Look into every module again, also those that have not changed", sets(options->rescan))
      .option("--timeout", "SECONDS", "How long a module may go without progress (60)", into(options->timing.timeout))
      .examples("  trimpot scan\n  trimpot scan build/plugins --json")
      .onRun([=] { return runScan(*options); });
}

}  // namespace trimpot::cli
