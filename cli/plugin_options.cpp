#include "plugin_options.h"

#include "base/fail.h"
#include "project/job_words.h"

namespace trimpot::cli {
namespace {

using Count = Command::Count;

Command::Setter once(std::vector<PluginJob>& chain, std::string& (*field)(PluginJob&)) {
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

}  // namespace

PluginJob& lastOf(std::vector<PluginJob>& chain) {
  if (chain.empty()) fail("belongs to the -p before it, and there is none. Put -p PLUGIN first");
  return chain.back();
}

Setting splitAssignment(const std::string& text, const char* form) {
  const auto equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size()) fail("\"{}\" is not {}", text, form);
  return {text.substr(0, equals), text.substr(equals + 1)};
}

void addPluginOption(Command& command, std::vector<PluginJob>& chain, Count count) {
  command.option(
      "-p,--plugin", "PLUGIN", pluginHelp, [&](const std::string& plugin) { chain.push_back({plugin}); }, count);
}

void addInitialStateOptions(Command& command, std::vector<PluginJob>& chain) {
  command
      .option("--preset", "FILE", "Start from a .vstpreset or .clap-preset",
              once(chain, [](PluginJob& job) -> std::string& { return job.presetFile; }), Count::repeated)
      .option("--program", "NAME", "Start from a factory program",
              once(chain, [](PluginJob& job) -> std::string& { return job.recipe.initial.program; }), Count::repeated)
      .option(
          "--set", "NAME=VALUE", "A value as the plugin displays it, or norm:0.25, or plain:440",
          [&](const std::string& text) {
            lastOf(chain).recipe.initial.settings.push_back(splitAssignment(text, "NAME=VALUE"));
          },
          Count::repeated);
}

void addTimelineOptions(Command& command, std::vector<PluginJob>& chain) {
  command
      .option(
          "--automate", "FILE", "Play an automation file: CSV, TSV or JSON",
          [&](const std::string& file) { lastOf(chain).automationFiles.push_back(file); }, Count::repeated)
      .option(
          "--mpe-map", "DIM=NAME[@DEPTH]", "Send bend, timbre or pressure to a CLAP parameter, note by note",
          [&](const std::string& text) { lastOf(chain).recipe.mpeMaps.push_back(parseMpeMap(text)); }, Count::repeated);
}

void addPatienceOptions(Command& command, Timing& timing) {
  command.option("--timeout", "SECONDS", "How long a plugin may go without progress (60)", into(timing.timeout))
      .option("--load-wait", "SECONDS", "Wait this long for a plugin that loads in the background (0)",
              into(timing.loadWait));
}

}  // namespace trimpot::cli
