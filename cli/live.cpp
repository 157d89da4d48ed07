#include "base/table.h"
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

int runLive(LiveArguments& arguments) {
  LiveJob& job = arguments.job;
  Console console;
  job.project = arguments.project.resolve(console);
  if (!job.project.file.empty() && !job.extras.empty() && pluginsIn(job.project) != 1) {
    fail("{}: --record, --save and --editor belong to one plugin, and this project has {}. Play that one with -p",
         job.project.file, pluginsIn(job.project));
  }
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
  command.flag("--editor", "Open the plugin's own window", [&arguments] { extrasOf(arguments).editor = true; })
      .option("--record", "FILE", "Write the moves, over what --automate plays, as a .csv or a .dawproject",
              intoExtra(arguments, &LiveJob::Extras::recordFile), Command::Count::repeated)
      .option("--save", "FILE", "Save the state as a preset when the run ends",
              intoExtra(arguments, &LiveJob::Extras::saveFile), Command::Count::repeated);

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
      .flag("--loop", "Repeat the input and the MIDI file", sets(live.loops));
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
          "  trimpot live -p TrimpotSynth --editor --connect --mpe\n"
          "  trimpot live -p ZamComp --automate first.csv --record second.csv --mode latch --mackie\n"
          "  trimpot render -p ZamComp --automate second.csv -i in.wav -o out.wav")
      .onRun([=] { return runLive(*options); });
}

}  // namespace trimpot::cli
