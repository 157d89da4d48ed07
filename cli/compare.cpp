#include "measure/compare.h"

#include <set>

#include "base/text.h"
#include "console.h"
#include "measure/pieces.h"
#include "platform/filesystem.h"
#include "platform/output_file.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct CompareArguments {
  std::string a, b, plot;
  measuring::CompareOptions options;
  bool json = false;
};

struct ComparedPair {
  Json json;
  std::string text;
};

ComparedPair pairOf(const std::string& a, const std::string& b, bool isSame, const std::vector<std::string>& account,
                    Json json) {
  ComparedPair pair{std::move(json),
                    printable(fmt::format("{} (A) and {} (B) {}", a, b, isSame ? "are the same" : "differ")) + '\n'};
  for (const auto& line : account) pair.text += "  " + printable(line) + '\n';
  return pair;
}

ComparedPair compareTwo(const std::string& a, const std::string& b, const CompareArguments& arguments) {
  std::optional<OutputFile> plot;
  if (!arguments.plot.empty()) plot.emplace(arguments.plot);
  const auto contrast = measuring::contrastFiles(a, b, arguments.options);
  if (plot) {
    plot->write(contrast.svg());
    plot->commit();
  }
  return pairOf(a, b, contrast.isSame(), contrast.account(), contrast.json());
}

std::vector<ComparedPair> compareFolders(const CompareArguments& arguments, Console& console) {
  if (!arguments.plot.empty() || !arguments.options.differenceFile.empty())
    fail("-o and --plot are for two files. Leave them out, or give files");
  std::set<std::string> names;
  for (const auto& folder : {arguments.a, arguments.b})
    std::ranges::move(measuring::audioFilesIn(folder), std::inserter(names, names.end()));
  if (names.empty()) fail("{} and {} hold no audio file. Give other folders", arguments.a, arguments.b);
  std::vector<ComparedPair> pairs;
  for (const auto& name : names) {
    console.showProgress(name, static_cast<double>(pairs.size()) / static_cast<double>(names.size()));
    const std::string a = fs::path(arguments.a) / name, b = fs::path(arguments.b) / name;
    try {
      pairs.push_back(compareTwo(a, b, arguments));
    } catch (const InputError& error) {
      const std::vector<std::string> account{pathExists(a) && pathExists(b) ? error.what()
                                                                            : (pathExists(a) ? b : a) + " is missing"};
      pairs.push_back(pairOf(a, b, false, account, {{"a", a}, {"b", b}, {"same", false}, {"differences", account}}));
    }
  }
  return pairs;
}

int runCompare(CompareArguments& arguments) {
  const bool areFolders = isFolder(arguments.a);
  for (const auto& path : {arguments.a, arguments.b}) {
    if (!pathExists(path)) fail("{}: there is no such file or folder", path);
    for (const auto& output : {arguments.options.differenceFile, arguments.plot}) {
      if (!output.empty() && isSameFile(path, output))
        fail("{}: is being compared. Give the output another name", output);
    }
  }
  if (areFolders != isFolder(arguments.b))
    fail("only one of {} and {} is a folder. Give two files, or two folders", arguments.a, arguments.b);
  Console console;
  arguments.options.warn = console.supervision().warn;
  arguments.options.tick = throwIfInterrupted;
  const auto pairs =
      areFolders ? compareFolders(arguments, console) : std::vector{compareTwo(arguments.a, arguments.b, arguments)};
  console.clearBar();

  Json all = Json::array();
  std::string text;
  std::size_t differing = 0;
  for (const auto& pair : pairs) {
    const bool isSame = pair.json["same"];
    differing += !isSame;
    all.push_back(pair.json);
    if (!areFolders || !isSame) text += pair.text;
  }
  if (areFolders) text += fmt::format("{} the same, {} different\n", pairs.size() - differing, differing);
  printResult(arguments.json
                  ? (areFolders ? all : all.front()).dump(2, ' ', false, Json::error_handler_t::replace) + '\n'
                  : text);
  return differing > 0 ? 1 : 0;
}

}  // namespace

void addCompare(Command& root) {
  const auto arguments = std::make_shared<CompareArguments>();
  root.add("compare", "Find where and how two audio files, or two folders of them, differ")
      .option("A", "", "The reference: a file or a folder", into(arguments->a), Command::Count::required)
      .option("B", "", "What is compared with it", into(arguments->b), Command::Count::required)
      .option("--tolerance", "LEVEL", "Of the difference against A (-90dB); or 'spectral [2dB]', for random sounds",
              [&tolerance = arguments->options.tolerance](const std::string& text) {
                tolerance = measuring::toleranceOf(text);
              })
      .option("-o,--output", "FILE", "Write B less A as audio", into(arguments->options.differenceFile))
      .option("--plot", "FILE.svg", "Draw both and their difference, over time and frequency", into(arguments->plot))
      .flag("--json", "Print the figures as JSON", sets(arguments->json))
      .examples(
          "  trimpot compare before.wav after.wav -o difference.wav --plot difference.svg\n"
          "  trimpot compare released build/renders --tolerance -60dB\n\n"
          "Exit status: 0 if they are the same within the tolerance, 1 if not.")
      .onRun([arguments] { return runCompare(*arguments); });
}

}  // namespace trimpot::cli
