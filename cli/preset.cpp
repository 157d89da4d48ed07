#include "base/text.h"
#include "client/client.h"
#include "console.h"
#include "formats/preset_file.h"
#include "interchange/presets/preset_reader.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "plugin/format.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct PresetOptions {
  std::vector<PluginSpec> chain;
  Timing timing;
  std::string output;
  bool values = false, portable = false;
};

int save(const PresetOptions& options) {
  refuseSavingOver(options.chain.front().presetFile, options.output);
  // A place that cannot be written is refused before the plugin is loaded. A folder may be a bundle to replace.
  std::optional<OutputFile> place;
  if (options.output != "-" && !isFolder(options.output)) place.emplace(options.output);
  Console console;
  Client client = console.client();
  const Preset preset = client.save(options.chain.front(), options.timing, options.values);
  client.close();
  requireOwnEnding(options.output, preset);
  if (options.output == "-") {
    printResult(encodePreset(preset, options.portable));
  } else {
    writePreset(preset, options.output, options.portable);
  }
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
                         .add("save", "Save a plugin's state as a " + everyFormat(&PluginFormat::Traits::presetEnding));
  addPluginOption(command, options->chain, Command::Count::required);
  addInitialStateOptions(command, options->chain);
  command.option("-o,--output", "FILE", "The preset to write", into(options->output), Command::Count::required)
      .flag("--values", "If the plugin saves no state, store its parameters' values", sets(options->values))
      .flag("--portable", "Write the layout that DAWs read, where trimpot has one of its own", sets(options->portable));
  addPatienceOptions(command, options->timing);
  command.examples(examples).onRun([=] { return save(*options); });
}

}  // namespace trimpot::cli
