#include "match/match.h"

#include "base/text.h"
#include "formats/preset_file.h"
#include "interchange/presets/preset_reader.h"
#include "io/audio/audio_file.h"
#include "io/audio/whole_audio.h"
#include "match/telling.h"
#include "platform/output_file.h"
#include "plugin_options.h"
#include "project/validation.h"
#include "project_arguments.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct MatchArguments {
  ProjectArguments project;
  matching::Options options;
  std::string input, sidechain, target, plot;
  std::vector<std::string> presets;
  bool isStyle = false, json = false;
};

// NAME or NAME=LOW..HIGH, with commas between.
void takeFree(MatchArguments& arguments, const std::string& text) {
  lastOf(arguments.project.chain());
  auto& free = arguments.options.free;
  free.resize(arguments.project.chain().size());
  AxisChoice choice = free.back().value_or(AxisChoice());
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = text.find(',', start);
    const std::string item(trim(std::string_view(text).substr(start, end - start)));
    const auto [name, range] =
        item.find('=') == std::string::npos ? Setting{item} : splitAssignment(item, "NAME=LOW..HIGH");
    choice.include.push_back(name);
    if (name == item) continue;
    const std::size_t dots = range.find("..");
    if (dots == std::string::npos) fail("\"{}\" is no range. Write NAME=LOW..HIGH; one value goes in --set", item);
    choice.ranges.push_back({name, {range.substr(0, dots), range.substr(dots + 2)}});
  }
  free.back() = std::move(choice);
}

// At `rate`, if that is not 0.
analysis::Sound readSound(const std::string& path, int rate, const Warn& warn) {
  auto source = openAudio(path, warn);
  if (rate == 0) rate = source->format().rate;
  source = resampled(std::move(source), rate);
  if (source->length() > static_cast<Frames>(matching::mostSeconds) * rate)
    fail("{}: is longer than {} s. A few seconds of it are enough, and far quicker", path, matching::mostSeconds);
  return {rate, readWhole(*source).channels};
}

AudioInput place(Arrays& arrays, const analysis::Sound& sound, const std::string& name) {
  std::vector<const float*> channels(sound.channels.size());
  std::ranges::transform(sound.channels, channels.begin(), std::ranges::data);
  return channels.empty() ? AudioInput() : arrays.add(channels, sound.frames(), sound.rate, name);
}

// All that could stop the results from being written is found before the search.
void checkOutputs(const MatchArguments& arguments, const Project& job, Client& client) {
  const auto& chain = job.master().chain;
  if (!arguments.presets.empty() && arguments.presets.size() != chain.size())
    fail("there are {} plugins and {} of -o. Give one for each plugin, in their order", chain.size(),
         arguments.presets.size());
  auto inputs = job.inputFiles(), outputs = arguments.presets;
  for (const auto& path : {arguments.input, arguments.sidechain, arguments.target}) {
    if (!path.empty()) inputs.push_back(path);
  }
  if (!arguments.plot.empty()) outputs.push_back(arguments.plot);
  if (std::ranges::count(outputs, "-") > 0) fail("-: standard output has the result's text. Give a file");
  checkDistinct(inputs, outputs);
  for (std::size_t i = 0; i < arguments.presets.size(); ++i) {
    if (!isFolder(arguments.presets[i])) [[maybe_unused]]
      const OutputFile place(arguments.presets[i]);
    requireOwnEnding(arguments.presets[i], client.save(chain[i], job.timing, true));
  }
}

int runMatch(MatchArguments& arguments) {
  Project job = arguments.project.flags();
  matching::Options& options = arguments.options;
  if (arguments.isStyle && !options.loss.empty()) fail("--style is a loss of its own. Leave out --loss");
  if (arguments.isStyle) options.loss = "style";
  if (!options.free.empty()) options.free.resize(job.master().chain.size());

  Console console;
  Client client = console.client();
  const Warn warn = client.supervision.warn;
  client.supervision.warn = {};  // The search says it all again.
  checkOutputs(arguments, job, client);
  client.supervision.warn = warn;
  std::optional<OutputFile> plot;
  if (!arguments.plot.empty()) plot.emplace(arguments.plot);

  const auto given = [&](const std::string& path, int rate) {
    return path.empty() ? analysis::Sound() : readSound(path, rate, warn);
  };
  const auto input = given(arguments.input, job.fixesRate ? job.timing.rate : 0);
  const auto target = given(arguments.target, job.fixesRate ? job.timing.rate : input.rate);
  const auto sidechain = given(arguments.sidechain, target.rate);
  Arrays arrays;
  job.master().input = place(arrays, input, arguments.input);
  job.sidechain = place(arrays, sidechain, arguments.sidechain);
  job.timing.rate = target.rate;

  std::optional<Interrupted> interruption;
  options.progress = [&](int done, int most, double errorDb) {
    try {
      throwIfInterrupted();
    } catch (const Interrupted& signal) {
      interruption = signal;
      throw Stopped();
    }
    console.showProgress(fmt::format("take {}, error {:.2f} dB", done, errorDb), static_cast<double>(done) / most);
  };
  matching::Result result;
  try {
    result = matching::match(job, arrays, target, client, options);
  } catch (const Stopped&) {
    throw Interrupted(interruption.value());
  }
  console.clearBar();
  printResult(arguments.json ? toJson(result) : toText(result));

  client.supervision = {};  // What was found is saved even after Ctrl-C.
  for (const auto& value : result.values) job.master().chain[value.place].initial.settings.push_back(value.setting);
  for (std::size_t i = 0; i < arguments.presets.size(); ++i)
    writePreset(client.save(job.master().chain[i], job.timing, true), arguments.presets[i]);
  if (plot) {
    plot->write(toSvg(result, target));
    plot->commit();
  }
  client.close();
  if (interruption) throw Interrupted(*interruption);
  return 0;
}

}  // namespace

void addMatch(Command& root) {
  using Count = Command::Count;
  const auto arguments = std::make_shared<MatchArguments>();
  ProjectArguments& project = arguments->project;
  matching::Options& options = arguments->options;
  Command& command = root.add("match", "Find the settings that make a given sound");
  command.option("--target", "FILE", "The sound to make", into(arguments->target), Count::required)
      .option("-i,--input", "FILE", "The audio that goes in", into(arguments->input))
      .option("--sidechain", "FILE", "Audio for the plugins' sidechain inputs", into(arguments->sidechain));
  addMidiOptions(command, project.flags().master(), "The notes to play, for an instrument");
  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, project.chain(), Count::requiredRepeated);
  addInitialStateOptions(command, project.chain());
  command
      .option("--free", "NAME[=LOW..HIGH],...", "The parameters to find; * stands for any text (all)",
              std::bind_front(takeFree, std::ref(*arguments)), Count::repeated)
      .option(
          "-o,--output", "PRESET", "Save what was found",
          [&presets = arguments->presets](const std::string& path) { presets.push_back(path); }, Count::repeated);
  addWidthOptions(command, project.chain());
  command.section("The search")
      .option("--takes", "N", "The most renders to make (50 for each parameter)",
              [&options](const std::string& text) { into(options.takes.emplace())(text); })
      .option("--seed", "N", "Another seed makes another search (0)", into(options.seed))
      .option("--loss", "waveform|spectral", "How sounds are compared (it chooses)", into(options.loss))
      .flag("--style", "The target is another recording: match its spectrum, dynamics, width and decay",
            sets(arguments->isStyle))
      .option("-j,--jobs", "N", "How many takes run at once (the number of cores)", into(options.workers))
      .option("--plot", "FILE.svg", "Draw the search, and both sounds", into(arguments->plot))
      .flag("--json", "Print the result as JSON", sets(arguments->json));
  command.section("Time")
      .option("--rate", "HZ", "Sample rate (the input's, or else the target's)", project.into("rate"))
      .option("--bpm", "N", "Tempo (120)", project.into("bpm"))
      .option("--block", "N", "The longest block, in samples (512)", project.into("block"))
      .option("--preroll", "auto|SECONDS", "Discarded silence in which starting values settle (auto)",
              project.into("preroll"));
  project.addPatienceOptions(command);
  command
      .examples(
          "  trimpot match -p ZamComp -i dry.wav --target wet.wav -o found.vstpreset --plot search.svg\n"
          "  trimpot match -p ZamComp --free 'Threshold=-40..0,Ratio' -i mine.wav --target theirs.wav --style\n"
          "  trimpot match -p clap:TrimpotSynth --midi note.mid --target note.wav --takes 600")
      .onRun([arguments] { return runMatch(*arguments); });
}

}  // namespace trimpot::cli
