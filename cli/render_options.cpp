#include "render_options.h"

#include "base/fail.h"
#include "folder_render.h"
#include "plugin_options.h"
#include "project/options.h"

namespace trimpot::cli {

// In the worker these names would mean its own streams, which are not ours.
Command::Setter intoPath(std::string& path) {
  return [&path](const std::string& value) {
    const bool isStream =
        value == "/dev/stdin" || value == "/dev/stdout" || value == "/dev/fd/0" || value == "/dev/fd/1";
    path = isStream ? "-" : value;
  };
}

void addSourceOptions(Command& command, ProjectArguments& project, std::vector<std::string>& inputs) {
  Project& flags = project.flags();
  auto& chain = project.chain();
  project.addFileOption(command);

  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, chain, Command::Count::repeated);
  addInitialStateOptions(command, chain);
  addTimelineOptions(command, chain);
  command.option(
      "--bus", "BUS=FILE", "Write an extra output bus, given by name or index",
      [&chain](const std::string& text) {
        const auto [bus, file] = splitAssignment(text, "BUS=FILE");
        lastOf(chain).buses.push_back({bus, file});
      },
      Command::Count::repeated);
  addWidthOptions(command, chain);

  command.section("In")
      .beforeParsing(nameEachInput)
      .option(
          "-i,--input", "FILE", "An audio file, several, or a folder of them; - is a pipe",
          [&input = flags.master().input.path, &inputs](const std::string& path) {
            intoPath(input)(path);
            inputs.push_back(input);
          },
          Command::Count::repeated)
      .option("--sidechain", "FILE", "Audio for the plugins' sidechain inputs", intoPath(flags.sidechain.path));
  addMidiOptions(command, flags.master(), "A MIDI file for the plugins that take notes");
}

void addOutputOptions(Command& command, ProjectArguments& project) {
  Project& flags = project.flags();
  command
      .option("--sample-format", "FORMAT", "int16, int24, int32, float32 or float64 (the input's)",
              project.into("sample_format"))
      .option("--quality", "0..1", "Of a lossy format, such as MP3, from smallest to best", project.into("quality"))
      .option("--bitrate", "RATE", "Of a lossy format, such as 320k, in place of a quality", project.into("bitrate"))
      .flag("--dither", "Add dither before rounding to integers", project.sets("dither"))
      .option("--midi-output", "FILE.mid", "Write the MIDI that leaves the chain", intoPath(flags.master().midiOutput))
      .option("--plot", "FILE.svg", "Draw the waveforms, the automation and the meters", intoPath(flags.plotFile))
      .option("--meters", "FILE.csv", "Write the values that the plugins put out", intoPath(flags.metersFile));
  project.addStemsOption(command);
}

void addDeliveryOptions(Command& command, ProjectArguments& project) {
  command
      .option("--loudness", "LUFS", "Bring the output and its stems to this loudness, by one gain",
              project.into("loudness"))
      .option("--true-peak", "DBTP", "A ceiling, which holds that gain down", project.into("true_peak"))
      .option("--from", "TIME", "Write only from here on: 2.5, 1:02.5, 'bar 9.3' or 00:01:02:12", project.into("from"))
      .option("--to", "TIME", "Stop here", project.into("to"))
      .option("--frame-rate", "FPS", "For SMPTE times in those two, such as 25 or 29.97", project.into("frame_rate"))
      .option("--output-rate", "HZ", "Convert to this rate after the plugins", project.into("output_rate"));
}

void addTimeOptions(Command& command, ProjectArguments& project) {
  command.section("Time")
      .option("--tail", "auto|wrap|SECONDS",
              "How long to go on after the input (auto: until silent, up to 30 s); wrap makes a loop",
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
}

}  // namespace trimpot::cli
