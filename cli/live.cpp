#include "base/text.h"
#include "console.h"
#include "daw_recording.h"
#include "live/launch.h"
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

template <class Enum>
Enum choose(std::span<const char* const> names, const std::string& word) {
  const auto found = std::ranges::find(names, fold(word));
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  fail("\"{}\" is no mode. Write {}", word, quotedList(std::vector<std::string>(names.begin(), names.end())));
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
  DawRecording recording(job, console, arguments.project.skipsUnsupported());
  live::Launch launch;
  Supervision supervision = console.supervision();
  supervision.tick = [&](const Vitals&) {
    try {
      throwIfInterrupted();
    } catch (const Interrupted&) {
      if (!launch.stop()) throw;
    }
  };
  console.onProject(job.project, [&] { launch.run(job, supervision); });
  recording.finish();
  return 0;
}

}  // namespace

void addLive(Command& root) {
  const auto options = std::make_shared<LiveArguments>();
  LiveArguments& arguments = *options;
  LiveJob& live = arguments.job;
  ProjectArguments& project = arguments.project;
  Command& command =
      root.add("live", "Play a plugin, a chain or a project on JACK from control surfaces, and record the moves");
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
              [&live](const std::string& word) { live.mode = choose<live::Mode>(live::modeNames, word); })
      .option("--thin", "PERCENT", "How far a recording may lie from a move; 0 keeps every move (0.2)",
              into(live.thinning))
      .option("--knob-mode", "MODE", "How a VST3 editor's knobs turn: circular, relative or linear (linear)",
              [&live](const std::string& word) { live.knobMode = choose<KnobMode>(live::knobModeNames, word); });

  command.section("JACK")
      .option("--name", "NAME", "The client's name (trimpot)", into(live.clientName))
      .flag("--connect", "Connect the ports to the sound card and to MIDI devices", sets(live.connects))
      .flag("--sidechain", "Add ports for the plugins' sidechain inputs", sets(live.hasSidechain));
  addMidiOptions(command, project.flags().master(), "Play a MIDI file, beside what comes in at the port");

  command.section("Time")
      .option("--bpm", "N", "Tempo, until a MIDI file sets one (120)", project.into("bpm"))
      .option("--resolution", "N", "While a lane moves, cut blocks every N samples (32)", project.into("resolution"))
      .flag("--no-split", "Send whole periods, as a DAW does", project.sets("split", false));
  project.addPatienceOptions(command);

  command
      .examples(
          "  trimpot live -p ZamComp --connect --web\n"
          "  trimpot live -p TrimpotSynth --editor --connect --mpe\n"
          "  trimpot live -p ZamComp --automate first.csv --record second.csv --mode latch --mackie\n"
          "  trimpot render -p ZamComp --automate second.csv -i in.wav -o out.wav")
      .onRun([=] { return runLive(*options); });
}

}  // namespace trimpot::cli
