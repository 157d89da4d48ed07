#include "base/text.h"
#include "client/daw_export.h"
#include "console.h"
#include "formats/preset_file.h"
#include "interchange/dawproject/writer.h"
#include "interchange/part.h"
#include "interchange/project_file.h"
#include "interchange/project_writer.h"
#include "io/input_file.h"
#include "output_folders.h"
#include "plugin/format.h"
#include "project/validation.h"
#include "project_arguments.h"
#include "subcommands.h"
#include "timeline/project_tempo.h"

namespace trimpot::cli {
namespace {

struct ConvertOptions {
  std::string input, output, track, plugin;
  bool skipsUnsupported = false;

  bool writes(std::string_view ending) const { return fold(output).ends_with(ending); }
  bool writesPreset() const {
    return std::ranges::any_of(pluginFormats(),
                               [&](const PluginFormat* format) { return writes(format->traits.presetEnding); });
  }
  bool writesProject() const { return writes(".json") || writes(".dawproject"); }
};

void checkConversion(const ConvertOptions& options) {
  if (!isProjectName(options.input)) fail("{}: is no project. Give a .dawproject, an .rpp or a .json", options.input);
  if (!options.writesProject() && !options.writesPreset() && !options.writes(".csv") && !options.writes(".mid")) {
    fail("{}: its ending says what to write. End it in .json or .dawproject, or for a part in .csv, .mid, {}",
         options.output, everyFormat(&PluginFormat::Traits::presetEnding));
  }
  if (!isDawProjectName(options.input) && !options.writes(".dawproject"))
    fail("{}: is trimpot's own project, with its parts in plain sight. Convert it to a .dawproject", options.input);
  if (options.track.empty() && (!options.plugin.empty() || !options.writesProject()))
    fail("a part comes from one track. Give --track; `trimpot info {}` lists them", options.input);
}

const PluginSpec& onlyPlugin(const Import& part) {
  const Track& track = part.project.master();
  if (track.chain.size() == 1) return track.chain.front();
  if (track.chain.empty()) fail("the track {} has no plugin. Give another --track", quote(track.name));
  std::vector<std::string> names;
  for (const auto& facts : part.tracks.front().plugins) names.push_back(facts.name);
  fail("the track {} has {} plugins. Choose {} with --plugin", quote(track.name), names.size(), quotedList(names));
}

std::string bytesOfPart(const ConvertOptions& options, const Import& part) {
  const Track& track = part.project.master();
  if (options.writes(".mid")) {
    if (!track.hasMidi()) fail("the track {} has no MIDI. Give another --track", quote(track.name));
    return midiOnBeats(track.midi.messages, writtenTempo(part.project));
  }
  const PluginSpec& spec = onlyPlugin(part);
  const auto name = quote(part.tracks.front().plugins.front().name);
  if (options.writes(".csv")) {
    if (spec.lanes.empty()) fail("{} has no lanes on the track {}. Choose another plugin", name, quote(track.name));
    return lanesCsv(spec.lanes);
  }
  if (!spec.initial.preset) fail("the project holds no state of {} that trimpot can read. Choose another plugin", name);
  const auto& ending = formatNamed(spec.initial.preset->format).traits.presetEnding;
  if (!options.writes(ending)) fail("{}: the presets of {} end in {}. Rename the file", options.output, name, ending);
  return encodePreset(*spec.initial.preset);
}

int runConvert(const ConvertOptions& options) {
  checkConversion(options);
  Console console;
  Client client = console.client();
  ReadOptions reading = readOptions(client, options.skipsUnsupported);
  reading.keepsMissing = true;
  Import imported = importProject(options.input, reading);
  checkDistinct(imported.project.inputFiles(), std::array{options.output});
  if (!options.track.empty()) imported = takeChain(std::move(imported), options.track, options.plugin);
  const OutputFolders folders(std::array{options.output});

  if (!options.writesProject()) {
    // A state, a lane or a note is whole without what stands around it.
    const auto bytes = bytesOfPart(options, imported);
    for (const Obstacle& obstacle : imported.obstacles) {
      if (options.writes(".csv"))
        console.warn(describeObstacle(obstacle, imported.project) + ": trimpot cannot play that");
    }
    OutputFile file(options.output);
    file.write(bytes);
    file.commit();
  } else {
    reportObstacles(std::move(imported.obstacles), imported.project, reading);
    if (options.writes(".json")) {
      writeProjectJson(imported.project, options.output);
    } else {
      const auto [project, tempo] = prepareDawExport(std::move(imported.project), client, reading);
      dawproject::writeProject(project, tempo, options.output);
    }
  }
  client.close();
  return 0;
}

}  // namespace

void addConvert(Command& root) {
  const auto options = std::make_shared<ConvertOptions>();
  root.add("convert", "Turn a DAW's project into trimpot's or back, or take a part of it")
      .option("PROJECT", "", "A .dawproject, a REAPER .rpp or trimpot's .json", into(options->input),
              Command::Count::required)
      .option("-o,--output", "FILE", "A .json or a .dawproject; for a part also a preset, a .csv of lanes or a .mid",
              into(options->output), Command::Count::required)
      .option("--track", "NAME_OR_NUMBER", "Take only this track's chain", into(options->track))
      .option("--plugin", "NAME_OR_NUMBER", "Take only this plugin of that chain", into(options->plugin))
      .flag("--skip-unsupported", skipHelp, sets(options->skipsUnsupported))
      .examples(
          "  trimpot convert song.rpp -o song/song.json\n"
          "  trimpot convert song.dawproject --track Voice -o voice-chain.json\n"
          "  trimpot convert song.dawproject --track Voice --plugin ZamComp -o sweep.csv\n"
          "  trimpot convert song.json -o song.dawproject")
      .onRun([=] { return runConvert(*options); });
}

}  // namespace trimpot::cli
