#include "plugin_options.h"

#include "base/fail.h"
#include "platform/paths.h"
#include "project/options.h"

namespace trimpot::cli {
namespace {

using Count = Command::Count;

Command::Setter once(std::vector<PluginSpec>& chain, std::string& (*field)(PluginSpec&)) {
  return [&chain, field](const std::string& value) {
    std::string& target = field(lastOf(chain));
    if (!target.empty()) fail("is given twice for one plugin. Give it once");
    target = value;
  };
}

MpeMap parseMpeMap(const std::string& text) {
  const auto [dimension, target] = splitAssignment(text, "DIMENSION=NAME[@DEPTH]");
  return mpeMapOf(dimension, target);
}

// A name may hold an = too, so the cut is the first that leaves a file.
AutomationFile automationFileOf(const std::string& text) {
  if (pathExists(text) || text.find('=') == std::string::npos) return {text};
  for (auto at = text.find('=', 1); at != std::string::npos; at = text.find('=', at + 1)) {
    if (pathExists(text.substr(at + 1))) return {text.substr(at + 1), text.substr(0, at)};
  }
  const auto [name, file] = splitAssignment(text, "FILE or NAME=FILE");
  return {file, name};
}

}  // namespace

PluginSpec& lastOf(std::vector<PluginSpec>& chain) {
  if (chain.empty()) fail("belongs to the -p before it, and there is none. Put -p PLUGIN first");
  return chain.back();
}

Setting splitAssignment(const std::string& text, const char* form) {
  const auto equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size()) fail("\"{}\" is not {}", text, form);
  return {text.substr(0, equals), text.substr(equals + 1)};
}

void addPluginOption(Command& command, std::vector<PluginSpec>& chain, Count count) {
  command.option(
      "-p,--plugin", "PLUGIN", pluginHelp(), [&](const std::string& plugin) { chain.push_back({plugin}); }, count);
}

void addInitialStateOptions(Command& command, std::vector<PluginSpec>& chain) {
  command
      .option("--preset", "FILE", "Start from a preset, patch or bank; raw:FILE for a bare state",
              once(chain, [](PluginSpec& spec) -> std::string& { return spec.presetFile; }), Count::repeated)
      .option("--program", "NAME", "Start from a factory program (Folder/Name), or a sound in the preset",
              once(chain, [](PluginSpec& spec) -> std::string& { return spec.initial.program; }), Count::repeated)
      .option(
          "--set", "NAME=VALUE", "A value as the plugin displays it, or norm:0.25, or plain:440",
          [&](const std::string& text) {
            lastOf(chain).initial.settings.push_back(splitAssignment(text, "NAME=VALUE"));
          },
          Count::repeated);
}

void addTimelineOptions(Command& command, std::vector<PluginSpec>& chain) {
  command
      .option(
          "--automate", "[NAME=]FILE", "Play an automation file (CSV, TSV or JSON), or one curve for one parameter",
          [&](const std::string& file) { lastOf(chain).automationFiles.push_back(automationFileOf(file)); },
          Count::repeated)
      .option(
          "--mpe-map", "DIM=NAME[@DEPTH]", "Send bend, timbre or pressure to a CLAP parameter, note by note",
          [&](const std::string& text) { lastOf(chain).mpeMaps.push_back(parseMpeMap(text)); }, Count::repeated);
}

void addWidthOptions(Command& command, std::vector<PluginSpec>& chain) {
  command
      .option(
          "--channels", "N", "The width to ask the plugin for",
          [&chain](const std::string& text) {
            if (std::exchange(lastOf(chain).channels, channelsOf(text)) != 0)
              fail("is given twice for one plugin. Give it once");
          },
          Command::Count::repeated)
      .flag("--each-channel", "Run an instance of a mono plugin for each channel",
            [&chain] { lastOf(chain).eachChannel = true; });
}

void addMidiOptions(Command& command, Track& track, const std::string& midiHelp) {
  MidiFilter& filter = track.midi.filter;
  command.option("--midi", "FILE", midiHelp, into(track.midi.file))
      .option(
          "--midi-track", "NAME|N", "Play only this track of it, counted from 1",
          [&](const std::string& name) { filter.tracks.push_back(name); }, Count::repeated)
      .option(
          "--midi-channel", "N", "Play only this channel of it, from 1 to 16",
          [&](const std::string& text) { filter.channels.push_back(midiChannelOf(text)); }, Count::repeated)
      .option(
          "--midi-ignore", "KINDS", "Leave these out: program, bend, pressure, sysex, cc, or one such as cc7",
          [&](const std::string& kinds) { filter.ignored.push_back(kinds); }, Count::repeated)
      .optionalValue("--mpe", "ZONE", "Read the MIDI as MPE: [lower|upper][:MEMBERS[:RANGE]] (lower:15:48)",
                     [&track](const std::string& zone) { track.mpeZone = zone; });
}

void addPatienceOptions(Command& command, Timing& timing) {
  command.option("--timeout", "SECONDS", "How long a plugin may go without progress (60)", into(timing.timeout))
      .option("--load-wait", "SECONDS", "Wait this long for a plugin that loads in the background (0)",
              into(timing.loadWait));
}

}  // namespace trimpot::cli
