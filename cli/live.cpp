#include "base/text.h"
#include "console.h"
#include "live/launch.h"
#include "plugin_options.h"
#include "subcommands.h"
#include "surface_options.h"

namespace trimpot::cli {
namespace {

using live::LiveJob;

// What comes before the first -p belongs to it, so that with one plugin the order does not matter.
LiveJob::Extras& extrasOf(LiveJob& job) {
  job.extras.resize(std::max<std::size_t>(job.job.chain.size(), 1));
  return job.extras.back();
}

Command::Setter intoExtra(LiveJob& job, std::string LiveJob::Extras::* field) {
  return [&job, field](const std::string& path) {
    if (!std::exchange(extrasOf(job).*field, path).empty()) fail("is given twice for one plugin. Give it once");
  };
}

template <class Enum>
Enum choose(std::span<const char* const> names, const std::string& word) {
  const auto found = std::ranges::find(names, fold(word));
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  fail("\"{}\" is no mode. Write {}", word, quotedList(std::vector<std::string>(names.begin(), names.end())));
}

int runLive(LiveJob& job) {
  extrasOf(job);
  Console console;
  live::Launch launch;
  Supervision supervision = console.supervision();
  supervision.tick = [&](const Vitals&) {
    try {
      throwIfInterrupted();
    } catch (const Interrupted&) {
      if (!launch.stop()) throw;
    }
  };
  launch.run(job, supervision);
  return 0;
}

}  // namespace

void addLive(Command& root) {
  const auto options = std::make_shared<LiveJob>();
  LiveJob& live = *options;
  Job& job = live.job;
  Command& command = root.add("live", "Play a plugin or a chain on JACK from control surfaces, and record the moves");

  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, job.chain, Command::Count::requiredRepeated);
  addInitialStateOptions(command, job.chain);
  addTimelineOptions(command, job.chain);
  command.flag("--editor", "Open the plugin's own window", [&live] { extrasOf(live).editor = true; })
      .option("--record", "FILE.csv", "Write the moves, over what --automate plays, as an automation file",
              intoExtra(live, &LiveJob::Extras::recordFile), Command::Count::repeated)
      .option("--save", "FILE", "Save the state as a preset when the run ends",
              intoExtra(live, &LiveJob::Extras::saveFile), Command::Count::repeated);

  command.section("Control");
  addSurfaceOptions(command, live.surfaces, job.chain);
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
      .flag("--sidechain", "Add ports for the plugins' sidechain inputs", sets(live.hasSidechain))
      .option("--midi", "FILE", "Play a MIDI file, beside what comes in at the port", into(job.midiFile))
      .optionalValue("--mpe", "ZONE", "Read the MIDI as MPE: [lower|upper][:MEMBERS[:RANGE]] (lower:15:48)",
                     [&job](const std::string& zone) { job.mpeZone = zone; });

  command.section("Time")
      .option("--bpm", "N", "Tempo, until a MIDI file sets one (120)", into(job.bpm))
      .option("--resolution", "N", "While a lane moves, cut blocks every N samples (32)", into(job.timing.resolution))
      .flag("--no-split", "Send whole periods, as a DAW does", sets(job.timing.split, false));
  addPatienceOptions(command, job.timing);

  command
      .examples(
          "  trimpot live -p ZamComp --connect --web\n"
          "  trimpot live -p TrimpotSynth --editor --connect --mpe\n"
          "  trimpot live -p ZamComp --automate first.csv --record second.csv --mode latch --mackie\n"
          "  trimpot render -p ZamComp --automate second.csv -i in.wav -o out.wav")
      .onRun([=] { return runLive(*options); });
}

}  // namespace trimpot::cli
