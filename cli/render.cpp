#include "base/quantity.h"
#include "batch/folder_plan.h"
#include "client/client.h"
#include "client/output_folders.h"
#include "console.h"
#include "folder_render.h"
#include "platform/process.h"
#include "platform/run_loop.h"
#include "plugin_options.h"
#include "project/options.h"
#include "project/validation.h"
#include "project_arguments.h"
#include "report/json.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct RenderArguments {
  ProjectArguments project;
  FolderArguments folders;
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

int runRender(RenderArguments& options, const Command& command) {
  Console console;
  const Project job = options.project.resolve(console);
  options.folders.run.json = options.json;
  if (isFolderRender(options.folders.inputs, job.output)) return renderFolders(job, options.folders, command.given());
  const auto outputs = job.outputFiles();
  if (job.file.empty() ? job.output.empty() && job.master().midiOutput.empty() : outputs.empty())
    fail("there is no output. Give the file to write with -o{}",
         job.file.empty() ? "" : ", or as \"output\" in the project");
  if (std::ranges::count(outputs, "-") > 0) {
    if (options.json) fail("--json and an output of - both need standard output. Give the output a file");
    if (job.output == "-" && isTerminal(StandardStream::output))
      fail("-o -: audio cannot be shown on a terminal. Pipe it into a program, or give a file");
  }
  if (job.master().input.path == "-" && isTerminal(StandardStream::input))
    fail("-i -: nothing is piped in. Pipe audio into trimpot, or give a file");

  const double start = secondsNow();
  Client client(selfLauncher(), console.supervision());
  // A project names its stems' folders, which a user who was handed it cannot be expected to make first.
  const OutputFolders folders(job.file.empty() ? std::vector<std::string>() : outputs);
  Report report;
  console.onProject(job, [&] { report = client.render(job); });
  client.close();
  console.remark(fmt::format("{}: {} at {} Hz, in {:.2f} s", outputs.front(),
                             formatClock(static_cast<double>(report.frames) / report.format.rate), report.format.rate,
                             secondsNow() - start));
  if (options.json) printResult(toJson(report, job.output, console.warnings()));
  return 0;
}

}  // namespace

void addRender(Command& root) {
  const auto options = std::make_shared<RenderArguments>();
  ProjectArguments& project = options->project;
  Project& flags = project.flags();
  auto& chain = project.chain();
  Command& command = root.add("render", "Render audio or MIDI through a plugin, a chain of them or a project");
  project.addFileOption(command);

  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, chain, Command::Count::repeated);
  addInitialStateOptions(command, chain);
  addTimelineOptions(command, chain);
  command
      .option(
          "--bus", "BUS=FILE", "Write an extra output bus, given by name or index",
          [&chain](const std::string& text) {
            const auto [bus, file] = splitAssignment(text, "BUS=FILE");
            lastOf(chain).buses.push_back({bus, file});
          },
          Command::Count::repeated)
      .option(
          "--channels", "N", "The width to ask the plugin for",
          [&chain](const std::string& text) {
            if (std::exchange(lastOf(chain).channels, channelsOf(text)) != 0)
              fail("is given twice for one plugin. Give it once");
          },
          Command::Count::repeated)
      .flag("--each-channel", "Run an instance of a mono plugin for each channel",
            [&chain] { lastOf(chain).eachChannel = true; });

  command.section("In")
      .beforeParsing(nameEachInput)
      .option(
          "-i,--input", "FILE", "An audio file, several, or a folder of them; - is a pipe",
          [&input = flags.master().input.path, &all = options->folders.inputs](const std::string& path) {
            intoPath(input)(path);
            all.push_back(input);
          },
          Command::Count::repeated)
      .option("--sidechain", "FILE", "Audio for the plugins' sidechain inputs", intoPath(flags.sidechain.path));
  addMidiOptions(command, flags.master(), "A MIDI file for the plugins that take notes");

  command.section("Out")
      .option("-o,--output", "FILE", "A file, whose ending chooses its format, or a folder; - is a pipe of WAV",
              intoPath(flags.output))
      .option("--sample-format", "FORMAT", "int16, int24, int32, float32 or float64 (the input's)",
              project.into("sample_format"))
      .option("--quality", "0..1", "Of a lossy format, such as MP3, from smallest to best", project.into("quality"))
      .flag("--dither", "Add dither before rounding to integers", project.sets("dither"))
      .option("--midi-output", "FILE.mid", "Write the MIDI that leaves the chain", intoPath(flags.master().midiOutput))
      .option("--plot", "FILE.svg", "Draw the waveforms, the automation and the meters", intoPath(flags.plotFile))
      .option("--meters", "FILE.csv", "Write the values that the plugins put out", intoPath(flags.metersFile))
      .flag("--json", "Print a summary as JSON", sets(options->json));
  project.addStemsOption(command);

  command.section("Time")
      .option("--tail", "auto|SECONDS", "How long to go on after the input (auto: until silent, up to 30 s)",
              project.into("tail"))
      .option("--rate", "HZ", "Sample rate (the input's, or 48000)", project.into("rate"))
      .option("--bpm", "N", "Tempo, until a MIDI file sets one (120)", project.into("bpm"))
      .option("--block", "N", "The longest block, in samples (512)", project.into("block"))
      .option("--resolution", "N", "While a value moves, cut blocks every N samples (32)", project.into("resolution"))
      .flag("--no-split", "Send whole blocks, as a DAW does", project.sets("split", false))
      .option("--preroll", "auto|SECONDS", "Discarded silence in which starting values settle (auto)",
              project.into("preroll"))
      .option("--pace", "SPEED", "Render no faster than SPEED times real time", project.into("pace"));
  project.addPatienceOptions(command);

  command.section("For a folder, or several inputs")
      .option("-j,--workers", "N", "How many files are rendered at once (the number of cores)",
              intoCount(options->folders.run.workers, 1024))
      .flag("--force", "Render again the files that are done", sets(options->folders.force));

  command
      .examples(
          "  trimpot render -p ZamComp --set 'Threshold=-18 dB' --set Ratio=8 -i in.wav -o out.wav\n"
          "  trimpot render -p ZamComp --automate sweep.csv -i in.wav -o out.wav --plot out.svg\n"
          "  trimpot render -p TrimpotSynth -p ZamVerb --midi piece.mid --mpe -o piece.wav\n"
          "  trimpot render -p ZamComp -i takes -o 'compressed/{name}.flac'\n"
          "  trimpot render song.json -o mix.wav\n"
          "  trimpot render song.dawproject -o mix.wav --stems stems\n"
          "  sox in.mp3 -t wav - | trimpot render -p ZamTube -i - -o - | play -t wav -\n\n"
          "An automation file:\n"
          "  time,parameter,value,curve\n"
          "  0,Threshold,0 dB\n"
          "  2.5,Threshold,-30 dB,smooth")
      .onRun([options, &command] { return runRender(*options, command); });
}

}  // namespace trimpot::cli
