#include "base/quantity.h"
#include "batch/folder_plan.h"
#include "client/client.h"
#include "console.h"
#include "folder_render.h"
#include "output_folders.h"
#include "platform/process.h"
#include "platform/run_loop.h"
#include "project/validation.h"
#include "render_options.h"
#include "report/json.h"
#include "subcommands.h"

namespace trimpot::cli {
namespace {

struct RenderArguments {
  ProjectArguments project;
  FolderArguments folders;
  std::vector<std::string> outputs;
  bool json = false;
};

// With an input and no plugin, it only converts.
Project jobOf(RenderArguments& options, const Command& command, Console& console) {
  constexpr std::array needPlugins{"PROJECT",     "--plugin",      "--stems",  "--midi",
                                   "--sidechain", "--midi-output", "--meters", "--mpe"};
  const bool converts = !options.folders.inputs.empty() && std::ranges::none_of(command.given(), [&](const auto& each) {
    return std::ranges::count(needPlugins, each.name) > 0;
  });
  if (!options.outputs.empty()) options.project.flags().output = options.outputs.front();
  Project job = converts ? options.project.flags() : options.project.resolve(console);
  if (!options.outputs.empty()) job.setMixFiles(options.outputs);
  // Either flag takes the place of both keys.
  if (const Encoding& flags = options.project.flags().encoding; flags.quality || flags.bitrate)
    std::tie(job.encoding.quality, job.encoding.bitrate) = std::pair(flags.quality, flags.bitrate);
  return job;
}

std::string levelIn(const Report& report) {
  const auto level = report.outputs.empty() ? std::nullopt : report.outputs.front().level;
  return level ? fmt::format(", {:.1f} LUFS, {:.1f} dBTP", level->lufs, level->truePeak) : "";
}

int runRender(RenderArguments& options, const Command& command) {
  Console console;
  const Project job = jobOf(options, command, console);
  options.folders.run.json = options.json;
  if (isFolderRender(options.folders.inputs, job.mixFiles()))
    return renderFolders(job, options.folders, command.given());
  const auto outputs = job.outputFiles();
  if (job.file.empty() ? job.output.empty() && job.master().midiOutput.empty() : outputs.empty())
    fail("there is no output. Give the file to write with -o{}",
         job.file.empty() ? "" : ", or as \"output\" in the project");
  if (std::ranges::count(outputs, "-") > 0) {
    if (options.json) fail("--json and an output of - both need standard output. Give the output a file");
    if (std::ranges::count(job.mixFiles(), "-") > 0 && isTerminal(StandardStream::output))
      fail("-o -: audio cannot be shown on a terminal. Pipe it into a program, or give a file");
  }
  if (job.master().input.path == "-" && isTerminal(StandardStream::input))
    fail("-i -: nothing is piped in. Pipe audio into trimpot, or give a file");

  const double start = secondsNow();
  Client client = console.client();
  client.playsOneTake = true;
  // A project names its stems' folders, which a user who was handed it cannot be expected to make first.
  const OutputFolders folders(job.file.empty() ? std::vector<std::string>() : outputs);
  Report report;
  console.onProject(job, [&] { report = client.render(job); });
  client.close();
  console.remark(fmt::format("{}: {} at {} Hz{}, in {:.2f} s", outputs.front(),
                             formatClock(static_cast<double>(report.frames) / report.format.rate), report.format.rate,
                             levelIn(report), secondsNow() - start));
  if (options.json) printResult(toJson(report, job.output, console.warnings()));
  return 0;
}

}  // namespace

void addRender(Command& root) {
  const auto options = std::make_shared<RenderArguments>();
  ProjectArguments& project = options->project;
  Command& command = root.add("render", "Render audio or MIDI through a plugin, a chain of them or a project");
  addSourceOptions(command, project, options->folders.inputs);

  command.section("Out").option(
      "-o,--output", "FILE",
      "A file, whose ending chooses its format, or a folder; - is a pipe of WAV. Repeat it for more",
      [options](const std::string& path) { intoPath(options->outputs.emplace_back())(path); },
      Command::Count::repeated);
  addOutputOptions(command, project);
  command.flag("--json", "Print a summary as JSON", sets(options->json));
  addDeliveryOptions(command.section("Delivery"), project);
  addTimeOptions(command, project);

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
          "  trimpot render -i in.wav -o out.wav -o out.mp3 --loudness -14 --true-peak -1 --bitrate 320k\n"
          "  trimpot render song.json -o chorus.wav --from 'bar 9' --to 'bar 17'\n"
          "  trimpot render song.dawproject -o mix.wav --stems stems\n"
          "  sox in.mp3 -t wav - | trimpot render -p ZamTube -i - -o - | play -t wav -\n\n"
          "An automation file:\n"
          "  time,parameter,value,curve\n"
          "  0,Threshold,0 dB\n"
          "  2.5,Threshold,-30 dB,smooth")
      .onRun([options, &command] { return runRender(*options, command); });
}

}  // namespace trimpot::cli
