#include "batch/job_line.h"
#include "batch/sampler.h"
#include "batch_run.h"
#include "output_folders.h"
#include "plugin_options.h"
#include "project_arguments.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct SampleArguments {
  ProjectArguments project;
  SamplerOptions options;
  bool json = false;
};

Json jsonOfSamples(const std::string& output, std::span<const SampleRegion> regions, const Console& console) {
  Json samples = Json::array();
  for (const SampleRegion& each : regions) {
    samples.push_back({{"file", each.file},
                       {"key", each.key},
                       {"low_key", each.lowKey},
                       {"high_key", each.highKey},
                       {"velocity", each.velocity},
                       {"low_velocity", each.lowVelocity},
                       {"high_velocity", each.highVelocity}});
  }
  return {{"output", output}, {"samples", samples}, {"warnings", console.warnings()}};
}

int runSample(SampleArguments& arguments) {
  SamplerOptions& options = arguments.options;
  if (options.keys.empty()) addMidiNumbers("36:84:3", options.keys);
  if (options.velocities.empty()) options.velocities = {127};
  Console console;
  options.tick = [&](std::size_t done, std::size_t all) {
    throwIfInterrupted();
    console.showProgress(fmt::format("{} of {} notes", done, all),
                         static_cast<double>(done) / static_cast<double>(all));
  };
  const OutputFolders folders(std::array{options.output});
  Engine engine(ownProgram());
  const auto regions = sampleInstrument(arguments.project.flags(), options, engine, console.supervision().warn);
  engine.close();
  console.remark(fmt::format("{}: {} samples", options.output, regions.size()));
  if (arguments.json) printResult(lineOf(jsonOfSamples(options.output, regions, console)) + '\n');
  return 0;
}

}  // namespace

void addSample(Command& root) {
  const auto arguments = std::make_shared<SampleArguments>();
  ProjectArguments& project = arguments->project;
  SamplerOptions& options = arguments->options;
  Command& command = root.add("sample", "Record an instrument's notes as samples, with an SFZ file that maps them");
  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, project.chain(), Command::Count::requiredRepeated);
  addInitialStateOptions(command, project.chain());
  addWidthOptions(command, project.chain());

  command.section("Notes")
      .option("--keys", "LIST", "MIDI keys, as 48,60,72 or FIRST:LAST:STEP (36:84:3)",
              [&options](const std::string& text) { options.highestKey = addMidiNumbers(text, options.keys); })
      .option("--velocities", "LIST", "One layer for each (127)",
              [&options](const std::string& text) { addMidiNumbers(text, options.velocities); })
      .option("--hold", "SECONDS", "How long each key is down (2)", into(options.hold));

  command.section("Out")
      .option("-o,--output", "FILE.sfz", "The samples go into a folder beside it", into(options.output),
              Command::Count::required)
      .option("--sample-format", "FORMAT", "int16, int24, int32, float32 or float64 (int24)",
              project.into("sample_format"))
      .flag("--dither", "Add dither before rounding to integers", project.sets("dither"))
      .option("--output-rate", "HZ", "Convert to this rate after the plugins", project.into("output_rate"))
      .flag("--json", "Print the samples as JSON", sets(arguments->json))
      .option("-j,--workers", "N", "How many notes are rendered at once (the number of cores)",
              intoCount(options.workers, 1024));

  command.section("Time")
      .option("--tail", "auto|SECONDS", "How long to go on after a key is released (auto: until silent, up to 30 s)",
              project.into("tail"))
      .option("--rate", "HZ", "Sample rate (48000)", project.into("rate"))
      .option("--bpm", "N", "Tempo (120)", project.into("bpm"))
      .option("--block", "N", "The longest block, in samples (512)", project.into("block"))
      .option("--preroll", "auto|SECONDS", "Discarded silence in which starting values settle (auto)",
              project.into("preroll"))
      .option("--pace", "SPEED", "Render no faster than SPEED times real time", project.into("pace"));
  project.addPatienceOptions(command);

  command.examples("  trimpot sample -p TrimpotSynth --program Bass --keys 36:84:3 --velocities 40,90,127 -o bass.sfz")
      .onRun([arguments] { return runSample(*arguments); });
}

}  // namespace trimpot::cli
