#include <cstdio>

#include "base/table.h"
#include "base/text.h"
#include "console.h"
#include "live_options.h"
#include "plugin_options.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

std::string shellWord(const std::string& word) {
  const auto isPlain = [](unsigned char letter) {
    return std::isalnum(letter) || std::string_view("=:./_+-%").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (std::ranges::all_of(word, isPlain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return quoted + '\'';
}

// Standard output is kept for the settings.
void tellEditor(const std::string& text) { std::fputs((text + '\n').c_str(), stderr); }

int runEdit(live::LiveJob& job, const std::string& output) {
  if (output.empty()) fail("--output: the name is empty. Give a file");
  live::makeEdit(job);
  job.extras.front().saveFile = output;
  Console console;
  const live::Edited edited = runUntilInterrupted(job, console, [&](const live::Started& started) {
    const bool isSilent = job.device.output == live::DeviceRequest::none;
    for (std::size_t i = isSilent ? 1 : 0; i < started.lines.size(); ++i) tellEditor(started.lines[i]);
    tellEditor(fmt::format("{} Ctrl-C to save {}.",
                           started.hasWindow ? "Close the window or press" : "Press Done on the page or",
                           printable(output)));
  });
  std::string lines;
  for (const auto& [setting, shown] : edited.changes) {
    lines += "--set " + shellWord(setting.name + '=' + setting.value);
    lines += shown == setting.value ? "\n" : "  # " + printable(shown) + '\n';
  }
  printResult(lines);
  if (lines.empty())
    tellEditor(edited.stateHasChanged ? "No parameter has changed, but other state has." : "Nothing has changed.");
  return 0;
}

}  // namespace

void addEdit(Command& root) {
  const auto job = std::make_shared<live::LiveJob>();
  const auto output = std::make_shared<std::string>();
  Track& master = job->project.master();
  Command& command = root.add("edit", "Open a plugin's window, and save a preset when it closes");
  addPluginOption(command, master.chain, Command::Count::required);
  addInitialStateOptions(command, master.chain);
  command.option("-o,--output", "FILE", "The preset to write; it may be the one that --preset loads", into(*output),
                 Command::Count::required);
  command.optionalValue("--web", "[HOST:]PORT", "Use the web surface in place of the window",
                        [job](const std::string& place) { job->surfaces.web = place.empty() ? "0" : place; });
  addKnobModeOption(command, *job);
  addPatienceOptions(command, job->project.timing);

  command.section("Listening")
      .option("-i,--input", "FILE", "Audio to loop through the plugin", into(master.input.path));
  addMidiOptions(command, master, "A MIDI file to loop through the plugin");
  addDeviceOptions(command, job->device);
  command
      .examples(
          "  trimpot edit -p ZamComp -o mine.vstpreset\n"
          "  trimpot edit -p ZamComp --preset mine.vstpreset -i drums.wav -o mine.vstpreset")
      .onRun([=] { return runEdit(*job, *output); });
}

}  // namespace trimpot::cli
