#include "folder_render.h"

#include "base/fail.h"
#include "batch/folder_plan.h"
#include "batch/job_line.h"
#include "client/client.h"
#include "console.h"
#include "interchange/project_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "project/validation.h"

namespace trimpot::cli {
namespace {

template <class Visit>
void forEachSideOutput(Project& project, Visit visit) {
  visit(project.plotFile);
  visit(project.metersFile);
  for (Track& track : project.tracks) {
    visit(track.output);
    visit(track.midiOutput);
    for (PluginSpec& plugin : track.chain) {
      for (BusRoute& bus : plugin.buses) visit(bus.file);
    }
  }
}

Project projectFor(Project project, const FolderPlan::Take& take) {
  project.master().input.path = take.input;
  project.setMixFiles(take.outputs);
  forEachSideOutput(project, [&](std::string& path) { path = withTakeName(path, take.name); });
  return project;
}

// The options that shape a result, as the manifest records them.
Json recordedOptions(const std::vector<Command::Given>& given, const Project& project) {
  const auto harmless = {"--input", "--output", "--workers", "--force", "--json", "--timeout"};
  Json options = Json::array();
  for (const auto& [name, value] : given) {
    if (std::ranges::find(harmless, name) == harmless.end()) options.push_back({name, value});
  }
  if (!project.file.empty()) options.push_back({"version", fileIdentity(project.file)});
  return options;
}

// What would fail every job fails once, before anything is written.
void checkFirst(Project job, Console& console) {
  checkProject(job);
  Client client = console.client();
  locatePlugins(job, [&](const std::string& plugin) { return client.locate(plugin); });
  client.close();
}

}  // namespace

int renderFolders(const Project& project, const FolderArguments& arguments, const std::vector<Command::Given>& given) {
  if (project.output.empty())
    fail("there is no output. Put -o before it: a file for one input, or a folder for several");
  const FolderPlan plan = planFolders(arguments.inputs, project.mixFiles());
  Project shared = project;
  forEachSideOutput(shared, [&](const std::string& path) {
    if (!path.empty() && plan.takes.size() > 1 && withTakeName(path, "") == path)
      fail("{}: each input needs a file of its own. Put {{name}} in it, as in {{name}}{}", path,
           fs::path(path).extension().string());
  });
  for (const auto& path : projectFor(project, {.outputs = project.mixFiles()}).inputFiles()) {
    if (path == "-" || (pathExists(path) && !fs::is_regular_file(path)))
      fail("{}: every input's render reads this anew, so it cannot be a pipe or a folder. Give a file", path);
  }
  {
    Console console;
    checkFirst(projectFor(project, plan.takes.front()), console);
    if (plan.otherFiles > 0)
      console.warn(fmt::format("{} file{} passed over, for lack of an audio file's ending", plan.otherFiles,
                               plan.otherFiles == 1 ? " is" : "s are"));
  }

  const Json options = recordedOptions(given, project);
  const auto whole = [](const std::string& path) { return fs::absolute(path).lexically_normal(); };
  const auto folder = whole(plan.manifest()).parent_path();
  std::vector<Line> lines;
  for (const auto& take : plan.takes) {
    Json job{{"input", whole(take.input).string()},
             {"output", whole(take.outputs.front()).lexically_relative(folder).string()},
             {"options", options}};
    for (const auto& more : std::span(take.outputs).subspan(1))
      job["more_outputs"].push_back(whole(more).lexically_relative(folder).string());
    lines.push_back({static_cast<int>(lines.size() + 1), lineOf(job)});
  }
  std::error_code error;  // Writing the manifest explains it.
  fs::create_directories(folder, error);
  const auto jobOfLine = [&](int number) {
    return projectFor(project, plan.takes.at(static_cast<std::size_t>(number - 1)));
  };
  Batch batch(std::move(lines), {.manifest = plan.manifest(), .force = arguments.force, .jobOfLine = jobOfLine});
  BatchRun run = arguments.run;
  run.placeOf = [&](std::size_t job) { return plan.takes[job].input; };
  return runBatch(batch, plan.manifest(), run);
}

void nameEachInput(std::vector<std::string>& words) {
  std::vector<std::string> named;
  for (auto& word : words) {
    const auto count = named.size();
    const bool followsInput = count >= 2 && (named[count - 2] == "-i" || named[count - 2] == "--input");
    if (followsInput && !word.starts_with('-') && !isProjectName(word) && pathExists(word)) named.emplace_back("-i");
    named.push_back(std::move(word));
  }
  words = std::move(named);
}

}  // namespace trimpot::cli
