#include "base/text.h"
#include "client/client.h"
#include "console.h"
#include "formats/preset_file.h"
#include "platform/output_file.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct PresetOptions {
  std::vector<PluginJob> chain;
  Timing timing;
  std::string output;
  bool values = false;
};

int save(const PresetOptions& options) {
  std::optional<OutputFile> file;
  if (options.output != "-") file.emplace(options.output);
  Console console;
  Client client(forkingLauncher(), console.supervision());
  const Preset preset = client.save(options.chain.front(), options.timing, options.values);
  client.close();
  const bool isVst3 = preset.format == Format::vst3;
  if (fold(options.output).ends_with(isVst3 ? ".clap-preset" : ".vstpreset")) {
    fail(
        "{}: {} was loaded as a {} plugin, whose presets end in {}. Rename the file, or put {}: before the plugin's "
        "name",
        options.output, preset.pluginName, nameOf(preset.format), isVst3 ? ".vstpreset" : ".clap-preset",
        isVst3 ? "clap" : "vst3");
  }
  if (!file) {
    printResult(encodePreset(preset));
    return 0;
  }
  file->write(encodePreset(preset));
  file->commit();
  return 0;
}

}  // namespace

void addPreset(Command& root) {
  const auto options = std::make_shared<PresetOptions>();
  const std::string examples =
      "  trimpot preset save -p ZamComp --set Ratio=8 --set 'Threshold=-18 dB' -o hard.vstpreset\n"
      "  trimpot preset save -p clap:ZamComp --set Ratio=8 --values -o hard.clap-preset";
  Command& command = root.add("preset", "Save presets")
                         .examples(examples)
                         .add("save", "Save a plugin's state as a .vstpreset or .clap-preset");
  addPluginOption(command, options->chain, Command::Count::required);
  addInitialStateOptions(command, options->chain);
  command.option("-o,--output", "FILE", "The preset to write", into(options->output), Command::Count::required)
      .flag("--values", "If the plugin saves no state, store its parameters' values", sets(options->values));
  addPatienceOptions(command, options->timing);
  command.examples(examples).onRun([=] { return save(*options); });
}

}  // namespace trimpot::cli
