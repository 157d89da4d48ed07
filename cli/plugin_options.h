// The options that several subcommands share.
#pragma once

#include "command.h"
#include "plugin/format.h"
#include "project/project.h"

namespace trimpot::cli {

/// `-p`. Each one adds a plugin to `chain`.
void addPluginOption(Command& command, std::vector<PluginSpec>& chain, Command::Count count);
/// `--preset`, `--program` and `--set`, for the last plugin of `chain`.
void addInitialStateOptions(Command& command, std::vector<PluginSpec>& chain);
/// `--automate` and `--mpe-map`, for the last plugin of `chain`.
void addTimelineOptions(Command& command, std::vector<PluginSpec>& chain);
/// `--channels` and `--each-channel`, likewise.
void addWidthOptions(Command& command, std::vector<PluginSpec>& chain);
/// `--midi`, `--mpe` and the flags that pick a part of the MIDI.
void addMidiOptions(Command& command, Track& track, const std::string& midiHelp);
/// `--timeout` and `--load-wait`.
void addPatienceOptions(Command& command, Timing& timing);

PluginSpec& lastOf(std::vector<PluginSpec>& chain);
/// Cuts `NAME=VALUE`; `form` is how the option's help spells that.
Setting splitAssignment(const std::string& text, const char* form);

inline std::string pluginHelp() {
  return "A path, PATH#NAME, or an installed plugin's name after an optional " +
         everyFormat(&PluginFormat::Traits::name, "or", ":");
}

}  // namespace trimpot::cli
