#include "check_options.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {

void addCheck(Command& root) {
  const auto options = std::make_shared<CheckOptions>();
  const auto start = std::make_shared<std::vector<PluginSpec>>(1);
  Command& command = root.add("check", "Find the faults of a plugin, or of each plugin of a module");
  command.option("PLUGIN", "", pluginHelp(), into(options->plan.named));
  addCheckOptions(command, *options);
  addInitialStateOptions(command, *start);
  command
      .option("--rates", "HZ,...", "The sample rates to try (8000 to 192000)",
              [&rates = options->plan.rates](const std::string& text) {
                std::vector<std::string> words;
                intoList(words)(text);
                rates.clear();
                for (const auto& word : words) into(rates.emplace_back())(word);
              })
      .option("--save-inputs", "FOLDER", "Write the noise and the note that were played, to reproduce a finding",
              into(options->plan.inputsFolder))
      .examples(
          "  trimpot check ZamComp\n"
          "  trimpot check build/Mine.vst3 --set Feedback=90% --rates 44100,96000\n"
          "  trimpot check build/Mine.clap --skip sample-accuracy --junit check.xml")
      .onRun([=] {
        if (options->plan.named.empty() && !options->list) fail("PLUGIN is required. See `trimpot check --help`");
        options->plan.initial = start->front().initial;
        options->presetFile = start->front().presetFile;
        return runAndReport(*options, check::checkRules());
      });
}

}  // namespace trimpot::cli
