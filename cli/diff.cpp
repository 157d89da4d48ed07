#include "check/diff.h"

#include "check_options.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {

void addDiff(Command& root) {
  const auto options = std::make_shared<CheckOptions>();
  Command& command = root.add("diff", "Find what an update of a plugin breaks in users' projects");
  command.option("OLD", "", "A plugin, or a file that `trimpot info --json` printed", into(options->plan.oldNamed))
      .option("NEW", "", pluginHelp(), into(options->plan.named));
  addCheckOptions(command, *options);
  command
      .examples(
          "  trimpot diff released/Mine.vst3 build/Mine.vst3\n"
          "  trimpot diff snapshot.json build/Mine.clap --json\n"
          "  trimpot diff vst3:ZamComp clap:ZamComp")
      .onRun([=] {
        if ((options->plan.named.empty() || options->plan.oldNamed.empty()) && !options->list)
          fail("OLD and NEW are required. See `trimpot diff --help`");
        return runAndReport(*options, check::diffRules());
      });
}

}  // namespace trimpot::cli
