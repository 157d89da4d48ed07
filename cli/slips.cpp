#include "slips.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/quantity.h"
#include "base/text.h"
#include "io/audio/audio_file.h"

namespace trimpot::cli {
namespace {

using Words = std::span<const std::string>;

// What other programs call a command or an option of ours.
struct Synonym {
  std::string_view theirs;  // Separated by spaces, without dashes.
  std::string_view ours, advice = {};
};

constexpr auto commandSynonyms = std::to_array<Synonym>({
    {"list ls plugins listplugins search find discover rescan", "scan"},
    {"params parameters listparameters listparams show describe inspect dump presets programs", "info"},
    {"process run apply bounce export fx", "render"},
    {"validate test lint", "check"},
    {"compare", "diff"},
    {"play host jack", "live"},
    {"gui editor ui open", "edit"},
    {"save state", "preset"},
    {"import", "convert"},
    {"man", "manual"},
});

constexpr auto optionSynonyms = std::to_array<Synonym>({
    {"duration length seconds secs dur len time t d", "--tail",
     "A render lasts as long as its input or MIDI, and then its tail. --tail SECONDS sets the tail, which with no "
     "input is the whole length"},
    {"kbps br ab b:a cbr", "--bitrate"},
    {"vbr q q:a compression", "--quality", "Set a lossy format's size with --quality, from 0 (smallest) to 1 (best)"},
    {"lufs normalize normalise norm loudnorm", "--loudness"},
    {"ceiling peak tp dbtp", "--true-peak"},
    {"start ss begin", "--from"},
    {"end stop until", "--to"},
    {"fps", "--frame-rate"},
    {"resample outrate", "--output-rate"},
    {"loop seamless wrap", "--tail", "For a seamless loop, give --tail wrap"},
    {"bits bitdepth depth bitspersample subtype encoding pcm samplefmt b", "--sample-format",
     "Choose the samples with --sample-format, such as int16, int24 or float32"},
    {"format codec container type f c:a acodec", "--output",
     "The ending of the output's name chooses its format, as in -o out.flac"},
    {"overwrite y yes", "--output", "An output that exists is replaced without asking, so leave it out"},
    {"recursive inputdir indir inputfolder dir folder outputdir outdir outputfolder", "--input",
     "To render every audio file below a folder, give -i FOLDER -o FOLDER"},
    {"param parameter params parameters", "--set", "Set a parameter with --set NAME=VALUE"},
    {"samplerate sr ar fs r", "--rate"},
    {"blocksize buffersize buffer", "--block"},
    {"tempo", "--bpm"},
    {"in infile inputfile audio source", "--input"},
    {"out outfile outputfile", "--output"},
    {"vst vst3 clap lv2 effect fx instrument pluginpath", "--plugin"},
    {"midifile midiinput mid notes m", "--midi"},
    {"automation envelope curve paramfile", "--automate"},
    {"state fxp presetfile", "--preset"},
    {"patch", "--program"},
    {"jobs threads cores parallel", "--workers"},
    {"ac outchannels numchannels mono stereo", "--channels"},
    {"gui ui", "--editor"},
});

// "--Sample_Rate=8" is "samplerate".
std::string bareName(std::string_view word) {
  auto name = fold(word.substr(0, word.find('=')));
  std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
  return name;
}

const Synonym* synonymOf(std::span<const Synonym> synonyms, std::string_view word) {
  const auto found = std::ranges::find_if(synonyms, [name = ' ' + bareName(word) + ' '](const Synonym& each) {
    return fmt::format(" {} ", each.theirs).find(name) != std::string::npos;
  });
  return found == synonyms.end() ? nullptr : &*found;
}

bool isAmong(Words words, std::string_view word) { return std::ranges::find(words, word) != words.end(); }
bool isOptionWord(std::string_view word) { return word.size() > 1 && word[0] == '-' && !parseQuantity(word); }

std::vector<std::string> optionNamesOf(const Outline& command) {
  std::vector<std::string> names{"--help"};
  for (const auto& option : command.options) names.insert(names.end(), option.names.begin(), option.names.end());
  return names;
}

std::string didYouMean(Words names) { return fmt::format("Did you mean {}?", quotedList(names)); }

std::string hintForCommand(const Outline& command, const std::string& word) {
  const Synonym* synonym = synonymOf(commandSynonyms, word);
  if (synonym && isAmong(command.subcommands, synonym->ours))
    return fmt::format("Did you mean `{} {}`?", command.path, synonym->ours);
  if (word == "-v" || word == "-V") return "Did you mean \"--version\"?";
  if (isOptionWord(word) || word.find_first_of("./") != std::string::npos) {
    return fmt::format("A command comes first, as in `{} {} {} …`", command.path,
                       isAmong(command.subcommands, "render") ? "render" : command.subcommands.front(), word);
  }
  const auto near = closest(word, command.subcommands);
  return near.empty() ? fmt::format("Its commands are {}", quotedList(command.subcommands, 20)) : didYouMean(near);
}

std::string hintForOption(std::span<const Outline> commands, const Outline& command, const std::string& word) {
  const auto names = optionNamesOf(command);
  const auto name = word.substr(0, word.find('='));
  for (const auto& own : names) {
    if (bareName(own) == bareName(word)) return didYouMean({&own, 1});
  }
  if (command.path == "trimpot verify" && (name == "-o" || name == "--output"))
    return "It writes no file, so leave it out";
  if (const Synonym* synonym = synonymOf(optionSynonyms, word); synonym && isAmong(names, synonym->ours))
    return synonym->advice.empty() ? fmt::format("Did you mean \"{}\"?", synonym->ours) : std::string(synonym->advice);
  for (const Outline& other : commands) {
    if (name.size() > 2 && isAmong(optionNamesOf(other), name))
      return fmt::format("That is an option of `{}`; see `{} --help`", other.path, command.path);
  }
  // `--ratio` is a likely parameter, however close it is to `--rate`.
  const auto near = name.size() > 2 ? closest(name, names) : std::vector<std::string>();
  auto hint = near.empty() ? fmt::format("See `{} --help`.", command.path) : didYouMean(near);
  if (name.size() > 2 && isAmong(names, "--set"))
    return fmt::format("{} If it is a plugin's parameter, write --set {}=VALUE", hint, name.substr(2));
  if (hint.ends_with('.')) hint.pop_back();
  return hint;
}

// The options that `stray` lacks, judged by the files' endings.
std::string withOptionNames(Words stray, Words words) {
  const auto isGiven = [&](std::string_view brief, std::string_view full) {
    return isAmong(words, brief) || isAmong(words, full);
  };
  auto sounds = std::ranges::count_if(stray, isAudioName);
  const bool hasSource =
      sounds > 1 || isGiven("-i", "--input") || isAmong(words, "--midi") ||
      std::ranges::any_of(stray, [](const std::string& word) { return fold(word).ends_with(".mid"); });
  std::string line;
  for (const auto& word : stray) {
    const auto name = fold(word);
    const auto endsIn = [&](auto... endings) { return (name.ends_with(endings) || ...); };
    std::string_view option = "-p";
    if (isAudioName(word)) option = --sounds == 0 && hasSource && !isGiven("-o", "--output") ? "-o" : "-i";
    if (endsIn(".mid", ".midi")) option = "--midi";
    if (endsIn(".csv", ".tsv")) option = "--automate";
    if (endsIn("preset")) option = "--preset";
    if (word.find('=') != std::string::npos) option = "--set";
    const auto* quotes = word.find(' ') == std::string::npos ? "" : "'";
    line += fmt::format(" {} {}{}{}", option, quotes, word, quotes);
  }
  return line;
}

std::string hintForWord(const Outline& command, Words words, Words stray) {
  const auto names = optionNamesOf(command);
  const auto& word = stray.front();
  const auto at = std::ranges::find(words, word) - words.begin();
  const bool followsValue =
      at >= 2 && at < std::ssize(words) && isOptionWord(words[at - 2]) && !isOptionWord(words[at - 1]);
  const bool isAssignment = word.find('=', 1) != std::string::npos;
  if (followsValue && words[at - 2] == "--set") {
    const auto& value = words[at - 1];
    if (value.find('=') == std::string::npos && !isAssignment && word != "=")
      return fmt::format("Write --set '{}={}'", value, word);
    if (value.find('=') != std::string::npos && isAssignment)
      return fmt::format("Each value needs its own --set: --set {} --set {}", value, word);
  }
  const auto named = withOptionNames(stray, words);
  const bool continuesValue =
      followsValue && (words[at - 2] == "--set" || named.starts_with(" -p") ||
                       (words[at - 2] != "-p" && words[at - 2] != "--plugin" &&
                        words[at - 1].find('.') == std::string::npos && !parseNumber(words[at - 1])));
  if (continuesValue)
    return fmt::format("A value with spaces needs quotes: {} '{} {}'", words[at - 2], words[at - 1], word);
  if (isAmong(names, "--plugin") && (isAmong(names, "--input") || named.find(" -i ") == std::string::npos))
    return fmt::format("Each file and plugin follows its option: `{}{}`", command.path, named);
  return fmt::format("A name with spaces needs quotes; see `{} --help`", command.path);
}

}  // namespace

std::vector<std::string> withHelpAsOption(std::vector<std::string> words, std::span<const Outline> commands) {
  if (words.size() == 1 && words[0] == "version") return {"--version"};
  const bool leads = !words.empty() && words[0] == "help";
  if (leads) words.erase(words.begin());
  std::string path = commands.front().path;
  const bool trails = !leads && !words.empty() && words.back() == "help";
  for (std::size_t i = 0; i + (trails ? 1 : 0) < words.size(); ++i) path += ' ' + words[i];
  if ((!leads && !trails) || std::ranges::find(commands, path, &Outline::path) == commands.end()) return words;
  if (trails) words.pop_back();
  words.emplace_back("--help");
  return words;
}

std::string explainSlip(std::span<const Outline> commands, const std::string& path, Words words, Words stray) {
  const Outline& command = *std::ranges::find(commands, path, &Outline::path);
  const auto refuse = [&](const std::string& word, const std::string& hint) {
    return fmt::format("`{}` does not take \"{}\". {}", path, word, hint);
  };
  if (!command.subcommands.empty()) return refuse(stray.front(), hintForCommand(command, stray.front()));
  // `-plugin X` was read as `-p lugin`, with X left over.
  for (const auto& word : words) {
    if (word.size() > 2 && isAmong(optionNamesOf(command), '-' + word))
      return refuse(word, fmt::format("Did you mean \"-{}\"?", word));
  }
  if (const auto option = std::ranges::find_if(stray, isOptionWord); option != stray.end()) {
    // CLI11 splits `-abc` into its letters.
    const auto typed = std::ranges::find_if(words, [&](const std::string& word) { return word.starts_with(*option); });
    const auto& word = typed == words.end() || isAmong(words, *option) ? *option : *typed;
    return refuse(word, hintForOption(commands, command, word));
  }
  return refuse(stray.front(), hintForWord(command, words, stray));
}

}  // namespace trimpot::cli
