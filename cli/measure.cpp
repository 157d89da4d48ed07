#include "measure/measure.h"

#include "base/text.h"
#include "io/audio/audio_file.h"
#include "measure/pieces.h"
#include "platform/filesystem.h"
#include "platform/process.h"
#include "plugin_options.h"
#include "project_arguments.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct MeasureArguments {
  std::vector<std::string> files;
  ProjectArguments project;
  measuring::Options options;
  std::string page;
  bool json = false;
};

measuring::Results measureFiles(const std::vector<std::string>& named, Console& console) {
  std::vector<std::string> files;
  for (const auto& path : named) {
    const auto below = isFolder(path) ? measuring::audioFilesIn(path) : std::vector<std::string>();
    if (isFolder(path) && below.empty()) fail("{}: holds no audio file. Give another folder", path);
    for (const auto& name : below) files.push_back(fs::path(path) / name);
    if (!isFolder(path)) files.push_back(path);
  }
  measuring::Results results;
  const Warn warn = console.supervision().warn;
  for (const auto& path : files) {
    if (path != "-" && !pathExists(path)) fail("{}: there is no such file. For a plugin, write -p before it", path);
    const auto source =
        path == "-" ? openAudio(standardStream(StandardStream::input), "standard input", warn) : openAudio(path, warn);
    results.parts.push_back(measuring::measureLoudness(*source, path, [&] {
      throwIfInterrupted();
      console.showProgress(path, static_cast<double>(results.parts.size()) / static_cast<double>(files.size()));
    }));
  }
  return results;
}

measuring::Results measurePlugins(MeasureArguments& arguments, Console& console) {
  Client client = console.client();
  client.supervision.tick = [](const Vitals&) { throwIfInterrupted(); };
  arguments.options.progress = std::bind_front(&Console::showProgress, &console);
  auto results = measuring::measureChain(arguments.project.flags(), client, arguments.options);
  client.close();
  return results;
}

int runMeasure(MeasureArguments& arguments, const Command& command) {
  if (arguments.files.empty() && arguments.project.chain().empty())
    fail("there is nothing to measure. Give audio files, or -p PLUGIN");
  for (const auto& [name, value] : command.given()) {
    if (!arguments.files.empty() && name.starts_with('-') && name != "--json" && name != "--output")
      fail("{} is for a plugin, and {} is a file. Measure one or the other; `render` plays a file through a plugin",
           name, arguments.files.front());
  }
  if (!arguments.page.empty() && !fold(arguments.page).ends_with(".html") && !fold(arguments.page).ends_with(".htm"))
    fail("-o {}: the report is a web page. End its name in .html", arguments.page);
  std::optional<OutputFile> page;
  if (!arguments.page.empty()) page.emplace(arguments.page);

  Console console;
  const auto results =
      arguments.files.empty() ? measurePlugins(arguments, console) : measureFiles(arguments.files, console);
  console.clearBar();
  if (page) {
    page->write(toHtml(results));
    page->commit();
  }
  printResult(arguments.json ? toJson(results) : toText(results));
  return 0;
}

void takeSweep(MeasureArguments& arguments, const std::string& text) {
  const auto [name, values] = splitAssignment(text, "NAME=A,B,C");
  lastOf(arguments.project.chain());
  auto& sweep = arguments.options.sweep.emplace(measuring::Sweep{arguments.project.chain().size() - 1, name});
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = values.find(',', start);
    sweep.values.emplace_back(trim(std::string_view(values).substr(start, end - start)));
  }
}

}  // namespace

void addMeasure(Command& root) {
  using Count = Command::Count;
  const auto arguments = std::make_shared<MeasureArguments>();
  ProjectArguments& project = arguments->project;
  Command& command = root.add("measure", "Measure the loudness of files, or what a plugin does to a signal");
  command
      .option(
          "FILE", "", "Audio files or folders, in place of -p; - is a pipe",
          [&files = arguments->files](const std::string& path) { files.push_back(path); }, Count::repeated)
      .option("-o,--output", "FILE.html", "Write a report with plots", into(arguments->page))
      .flag("--json", "Print the figures and the curves as JSON", sets(arguments->json))
      .option("--only", "PART,...", "Of response, harmonics, dynamics, decay and cpu",
              intoList(arguments->options.only), Count::repeated);
  command.section("For each plugin, in the order of the chain");
  addPluginOption(command, project.chain(), Count::repeated);
  addInitialStateOptions(command, project.chain());
  command.option("--sweep", "NAME=A,B,...", "One curve for each of these values",
                 std::bind_front(takeSweep, std::ref(*arguments)));
  addWidthOptions(command, project.chain());
  command.section("Time")
      .option("--rate", "HZ", "Sample rate (48000)", project.into("rate"))
      .option("--bpm", "N", "Tempo (120)", project.into("bpm"))
      .option("--block", "N", "The length of a block, in samples (512)", project.into("block"))
      .option("--preroll", "auto|SECONDS", "Discarded silence in which starting values settle (auto)",
              project.into("preroll"));
  project.addPatienceOptions(command);
  command
      .examples(
          "  trimpot measure mix.wav stems\n"
          "  trimpot measure -p ZamComp --set Threshold=-30 --sweep Ratio=2,4,8 -o report.html\n"
          "  trimpot measure -p ZamGEQ31 --only response --json")
      .onRun([arguments, &command] { return runMeasure(*arguments, command); });
}

}  // namespace trimpot::cli
