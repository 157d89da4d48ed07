// The options that several subcommands share.
#pragma once

#include "command.h"
#include "project/job.h"

namespace trimpot::cli {

/// `-p`. Each one adds a plugin to `chain`.
void addPluginOption(Command& command, std::vector<PluginJob>& chain, Command::Count count);
/// `--preset`, `--program` and `--set`, for the last plugin of `chain`.
void addInitialStateOptions(Command& command, std::vector<PluginJob>& chain);
/// `--automate` and `--mpe-map`, for the last plugin of `chain`.
void addTimelineOptions(Command& command, std::vector<PluginJob>& chain);
/// `--timeout` and `--load-wait`.
void addPatienceOptions(Command& command, Timing& timing);

PluginJob& lastOf(std::vector<PluginJob>& chain);
/// Cuts `NAME=VALUE`; `form` is how the option's help spells that.
Setting splitAssignment(const std::string& text, const char* form);

constexpr const char* pluginHelp = "A path, PATH#NAME, or an installed plugin's name after an optional vst3: or clap:";

}  // namespace trimpot::cli
