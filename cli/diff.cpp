#include "check/diff.h"

#include "check_options.h"
#include "client/catalog.h"
#include "console.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {

void addDiff(Command& root) {
  const auto options = std::make_shared<CheckOptions>();
  const auto old = std::make_shared<std::string>();
  Command& command = root.add("diff", "Find what an update of a plugin breaks in users' projects");
  command.option("OLD", "", "A plugin, or a file that `trimpot info --json` printed", into(*old))
      .option("NEW", "", pluginHelp(), into(options->plan.named));
  addCheckOptions(command, *options);
  command
      .examples(
          "  trimpot diff released/Mine.vst3 build/Mine.vst3\n"
          "  trimpot diff snapshot.json build/Mine.clap --json\n"
          "  trimpot diff vst3:ZamComp clap:ZamComp")
      .onRun([=] {
        return runAndReport(*options, check::diffRules(), [&](std::span<const check::Rule> rules, Console& console) {
          if (options->plan.named.empty()) fail("OLD and NEW are required. See `trimpot diff --help`");
          const Supervision quiet{.timeout = options->plan.timing.timeout, .tick = console.supervision().tick};
          const auto locate = [&](const std::string& plugin) { return locatePlugin(plugin, ownProgram(), quiet); };
          return check::compare(*old, options->plan, rules, console.supervision(), locate,
                                std::bind_front(&Console::showProgress, &console));
        });
      });
}

}  // namespace trimpot::cli
