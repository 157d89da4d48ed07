#include "base/quantity.h"
#include "client/client.h"
#include "console.h"
#include "platform/run_loop.h"
#include "plugin_options.h"
#include "project/job_words.h"
#include "report/json.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct RenderArguments {
  Job job;
  bool json = false;
};

// In the worker these names would mean its own streams, which are not ours.
Command::Setter intoPath(std::string& path) {
  return [&path](const std::string& value) {
    const bool isStream =
        value == "/dev/stdin" || value == "/dev/stdout" || value == "/dev/fd/0" || value == "/dev/fd/1";
    path = isStream ? "-" : value;
  };
}

int runRender(const RenderArguments& options) {
  const Job& job = options.job;
  if (std::ranges::count(job.outputFiles(), "-") > 0) {
    if (options.json) fail("--json and an output of - both need standard output. Give the output a file");
    if (job.output == "-" && ::isatty(STDOUT_FILENO))
      fail("-o -: audio cannot be shown on a terminal. Pipe it into a program, or give a file");
  }
  if (job.input.path == "-" && ::isatty(STDIN_FILENO))
    fail("-i -: nothing is piped in. Pipe audio into trimpot, or give a file");

  const double start = secondsNow();
  Console console;
  Client client(forkingLauncher(), console.supervision());
  const Report report = client.render(job);
  client.close();
  console.remark(fmt::format("{}: {} at {} Hz, in {:.2f} s", job.output,
                             formatClock(static_cast<double>(report.frames) / report.format.rate), report.format.rate,
                             secondsNow() - start));
  if (options.json) printResult(toJson(report, job.output, console.warnings()));
  return 0;
}

}  // namespace

void addRender(Command& root) {
  const auto options = std::make_shared<RenderArguments>();
  Job& job = options->job;
  Command& command = root.add("render", "Render audio or MIDI through a plugin or a chain of them");

  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, job.chain, Command::Count::requiredRepeated);
  addInitialStateOptions(command, job.chain);
  addTimelineOptions(command, job.chain);
  command.option(
      "--bus", "BUS=FILE", "Write an extra output bus, given by name or index",
      [&job](const std::string& text) { lastOf(job.chain).busFiles.push_back(splitAssignment(text, "BUS=FILE")); },
      Command::Count::repeated);

  command.section("In")
      .option("-i,--input", "FILE", "WAV, FLAC, AIFF, Ogg or MP3; - is a pipe", intoPath(job.input.path))
      .option("--sidechain", "FILE", "Audio for the plugins' sidechain inputs", intoPath(job.sidechain.path))
      .option("--midi", "FILE", "A MIDI file for the plugins that take notes", into(job.midiFile))
      .optionalValue("--mpe", "ZONE", "Read the MIDI as MPE: [lower|upper][:MEMBERS[:RANGE]] (lower:15:48)",
                     [&job](const std::string& zone) { job.mpeZone = zone; });

  command.section("Out")
      .option("-o,--output", "FILE", "Its ending chooses the container; - is a pipe of WAV", intoPath(job.output),
              Command::Count::required)
      .option("--sample-format", "FORMAT", "int16, int24, int32, float32 or float64 (the input's)",
              [&job](const std::string& name) { job.sampleFormat = sampleFormatOf(name); })
      .option("--plot", "FILE.svg", "Draw the waveforms, the automation and the meters", intoPath(job.plotFile))
      .option("--meters", "FILE.csv", "Write the values that the plugins put out", intoPath(job.metersFile))
      .flag("--json", "Print a summary as JSON", sets(options->json));

  command.section("Time")
      .option("--tail", "auto|SECONDS", "How long to go on after the input (auto: until silent, up to 30 s)",
              [&job](const std::string& text) { job.tail = tailOf(text); })
      .option("--rate", "HZ", "Sample rate (the input's, or 48000)",
              [&job](const std::string& text) {
                into(job.timing.rate)(text);
                job.fixesRate = true;
              })
      .option("--bpm", "N", "Tempo, until a MIDI file sets one (120)", into(job.bpm))
      .option("--block", "N", "The longest block, in samples (512)", into(job.timing.block))
      .option("--resolution", "N", "While a value moves, cut blocks every N samples (32)", into(job.timing.resolution))
      .flag("--no-split", "Send whole blocks, as a DAW does", sets(job.timing.split, false))
      .option("--preroll", "SECONDS", "Discarded silence in which starting values settle (0.2)",
              into(job.timing.preroll));
  addPatienceOptions(command, job.timing);

  command
      .examples(
          "  trimpot render -p ZamComp --set 'Threshold=-18 dB' --set Ratio=8 -i in.wav -o out.wav\n"
          "  trimpot render -p ZamComp --automate sweep.csv -i in.wav -o out.wav --plot out.svg\n"
          "  trimpot render -p TrimpotSynth -p ZamVerb --midi piece.mid --mpe -o piece.wav\n"
          "  sox in.mp3 -t wav - | trimpot render -p ZamTube -i - -o - | play -t wav -\n\n"
          "An automation file:\n"
          "  time,parameter,value,curve\n"
          "  0,Threshold,0 dB\n"
          "  2.5,Threshold,-30 dB,smooth")
      .onRun([=] { return runRender(*options); });
}

}  // namespace trimpot::cli
