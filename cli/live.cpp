#include <cmath>
#include "base/quantity.h"
#include "base/table.h"
#include "base/text.h"
#include "console.h"
#include "live_options.h"
#include "platform/process.h"
#include "plugin_options.h"
#include "project_arguments.h"
#include "subcommands.h"
#include "surface_options.h"

namespace trimpot::cli {
namespace {

using live::LiveJob;

struct LiveArguments {
  ProjectArguments project;
  LiveJob job;
};

// What comes before the first -p belongs to it, so that with one plugin the order does not matter.
LiveJob::Extras& extrasOf(LiveArguments& arguments) {
  arguments.job.extras.resize(std::max<std::size_t>(arguments.project.chain().size(), 1));
  return arguments.job.extras.back();
}

Command::Setter intoExtra(LiveArguments& arguments, std::string LiveJob::Extras::* field) {
  return [&arguments, field](const std::string& path) {
    if (!std::exchange(extrasOf(arguments).*field, path).empty()) fail("is given twice for one plugin. Give it once");
  };
}

std::size_t pluginsIn(const Project& project) {
  std::size_t count = 0;
  for (const Track& track : project.tracks) count += std::ranges::count(track.chain, false, &PluginSpec::bypass);
  return count;
}

// A .json is the whole run's. So is all that a project file is given, unless it names a file for its one plugin.
void takeExtrasOfRun(LiveJob& job) {
  const bool hasFile = !job.project.file.empty();
  const auto take = [&](std::string LiveJob::Extras::* field, std::string& into, const char* flag) {
    const auto isOfRun = [&](const LiveJob::Extras& extras) {
      const bool isSong = !job.project.isChain() && field == &LiveJob::Extras::recordFile &&
                          fold(extras.*field).ends_with(".dawproject");
      return isSong || live::isProjectFileName(extras.*field);
    };
    if (std::ranges::count_if(job.extras, isOfRun) == 1)
      into = std::exchange(*std::ranges::find_if(job.extras, isOfRun).*field, {});
    if (hasFile && !job.extras.empty() && !(job.extras.front().*field).empty() && pluginsIn(job.project) != 1)
      fail("{} {}: this holds one plugin, and {} has {}. End its name in .json, for a project", flag,
           job.extras.front().*field, job.project.file, pluginsIn(job.project));
  };
  take(&LiveJob::Extras::recordFile, job.recordFile, "--record");
  take(&LiveJob::Extras::saveFile, job.saveFile, "--save");
  if (!hasFile || job.extras.empty()) return;
  LiveJob::Extras& extras = job.extras.front();
  job.opensEditors = std::exchange(extras.editor, false);
  if (extras.recordFile.empty() && extras.saveFile.empty()) job.extras.clear();
}

// "cc11=Drive", for the plugin before it.
void addControl(Project& flags, const std::string& text) {
  const auto mark = text.find('=');
  const auto source = fold(text.substr(0, mark));
  const auto number = source.starts_with("cc") ? parseNumber(source.substr(2)) : std::nullopt;
  if (!number || *number != std::floor(*number) || *number < 0 || *number > 127 || mark >= text.size() - 1)
    fail("\"{}\" is not ccNUMBER=NAME, with a number from 0 to 127. Write it like cc11=Drive", text);
  const int place = static_cast<int>(std::max<std::size_t>(flags.master().chain.size(), 1) - 1);
  flags.controls.push_back(
      {.number = static_cast<int>(*number), .target = {"", place, text.substr(mark + 1)}, .place = "--map"});
}

int runLive(LiveArguments& arguments) {
  LiveJob& job = arguments.job;
  Console console;
  job.project = arguments.project.resolve(console);
  if (!job.project.file.empty() && !arguments.project.flags().controls.empty())
    fail("--map belongs to a -p. Give {} \"controls\" instead", job.project.file);
  takeExtrasOfRun(job);
  job.skipsUnsupported = arguments.project.skipsUnsupported();
  // Whoever plays a file wants to hear it, on JACK as on a sound card.
  job.device.connectsOutput = job.project.file.empty() && job.project.master().input.exists();
  runUntilInterrupted(job, console, [](const live::Started& started) {
    surviveBrokenPipes();
    // A closed standard output is no reason to stop playing.
    try {
      printResult(joined(started.lines, "\n") + "\nPress Ctrl-C to stop.\n");
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
    }
  });
  return 0;
}

}  // namespace

void addLive(Command& root) {
  const auto options = std::make_shared<LiveArguments>();
  LiveArguments& arguments = *options;
  LiveJob& live = arguments.job;
  ProjectArguments& project = arguments.project;
  Command& command =
      root.add("live", "Play a plugin, a chain or a project from control surfaces, and record the moves");
  project.addFileOption(command);

  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, project.chain(), Command::Count::repeated);
  addInitialStateOptions(command, project.chain());
  addTimelineOptions(command, project.chain());
  command
      .flag("--editor", "Open the plugin's own window, or those of a project's plugins",
            [&arguments] { extrasOf(arguments).editor = true; })
      .option("--record", "FILE", "Write its moves as a .csv or a .dawproject, or the whole run as a .json project",
              intoExtra(arguments, &LiveJob::Extras::recordFile), Command::Count::repeated)
      .option("--save", "FILE", "At the end, save its state as a preset, or the whole run's as a .json project",
              intoExtra(arguments, &LiveJob::Extras::saveFile), Command::Count::repeated)
      .option(
          "--map", "ccN=NAME", "Move a parameter, or bypass, with a MIDI controller",
          [&project](const std::string& text) { addControl(project.flags(), text); }, Command::Count::repeated);

  command.section("Control");
  addSurfaceOptions(command, live.surfaces, project.chain());
  command
      .option("--mode", "MODE", "How a move replaces what is playing: touch, latch or write (touch)",
              [&live](const std::string& word) { live.mode = live::modeNamed(word); })
      .option("--thin", "PERCENT", "How far a recording may lie from a move; 0 keeps every move (0.2)",
              into(live.thinning));
  addKnobModeOption(command, live);

  command.section("Device");
  addDeviceOptions(command, live.device);
  command.option("--name", "NAME", "The client's name (trimpot)", into(live.device.clientName))
      .flag("--connect", "Connect to the sound card's inputs and outputs, and to MIDI devices",
            sets(live.device.connects))
      .flag("--sidechain", "Add JACK ports for the plugins' sidechain inputs", sets(live.device.hasSidechain))
      .flag("--follow-transport", "Give the plugins JACK's transport and tempo", sets(live.device.followsTransport));

  command.section("In")
      .option("-i,--input", "FILE", "Audio to play through the chain, in place of the device's input",
              into(project.flags().master().input.path))
      .flag("--loop", "Repeat the input and the MIDI file, or the project", sets(live.loops));
  addMidiOptions(command, project.flags().master(), "Play a MIDI file, beside what comes in at the port");

  command.section("Time")
      .option("--bpm", "N", "Tempo, until a MIDI file sets one (120)", project.into("bpm"))
      .option("--resolution", "N", "While a lane moves, cut blocks every N samples (32)", project.into("resolution"))
      .flag("--no-split", "Send whole periods, as a DAW does", project.sets("split", false));
  project.addPatienceOptions(command);

  command
      .examples(
          "  trimpot live -p ZamComp --connect --web\n"
          "  trimpot live -p ZamComp -i drums.wav --loop --editor\n"
          "  trimpot live song.json --connect --web --record take.json --save song.json\n"
          "  trimpot live -p TrimpotSynth --editor --connect --mpe\n"
          "  trimpot live -p ZamComp --automate first.csv --record second.csv --mode latch --mackie\n"
          "  trimpot render -p ZamComp --automate second.csv -i in.wav -o out.wav")
      .onRun([=] { return runLive(*options); });
}

}  // namespace trimpot::cli
