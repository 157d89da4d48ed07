#include "batch/folder_plan.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/fail.h"
#include "batch/job_file.h"
#include "io/audio/audio_file.h"
#include "platform/filesystem.h"
#include "platform/paths.h"

namespace trimpot {
namespace {

constexpr std::string_view nameField = "{name}";

bool hasNameField(const std::string& path) { return path.find(nameField) != std::string::npos; }

bool namesFormat(const std::string& path) { return isWritableAudioName(path) || isVideoName(path); }

std::string folderOfOutput(const std::string& output) {
  return hasNameField(output) ? fs::path(output.substr(0, output.find(nameField))).parent_path().string() : output;
}

// With links followed as far as it exists, so that two names of one place are equal.
fs::path realPlace(const fs::path& path) {
  std::error_code error;
  const auto whole = fs::absolute(path.empty() ? "." : path, error);
  auto real = fs::weakly_canonical(whole, error);
  if (error) real = whole.lexically_normal();
  return comparablePath(real.has_filename() ? real : real.parent_path());
}

class FolderPlanner {
 public:
  explicit FolderPlanner(std::span<const std::string> outputs) : outputs_(outputs) {
    plan_.folder = folderOfOutput(outputs.front());
    for (const auto& output : outputs) realFolders_.insert(realPlace(folderOfOutput(output)));
  }

  void addInput(const std::string& input) {
    if (input == "-") fail("a pipe cannot be one of several inputs, or go to a folder. Give files");
    if (!pathExists(input)) fail("{}: there is no such file or folder. Check the path", input);
    if (!isFolder(input)) return addTake(input, fs::path(input).filename());
    if (realFolders_.contains(realPlace(input)))
      fail("{}: the results would land among the inputs. Give {} another folder", input, option("output"));
    const auto before = plan_.takes.size();
    addFolder(input, {});
    if (plan_.takes.size() == before) fail("{}: there is no audio file in or below this folder. Check the path", input);
  }

  FolderPlan finish() {
    std::map<fs::path, const FolderPlan::Take*> readers, writers;
    for (const auto& take : plan_.takes) readers.emplace(realPlace(take.input), &take);
    for (const auto& take : plan_.takes) {
      for (const auto& output : take.outputs) {
        const auto place = realPlace(output);
        if (const auto reader = readers.find(place); reader != readers.end())
          fail("{} would replace the input {}. Give {} another folder", output, reader->second->input,
               option("output"));
        if (const auto [writer, isFirst] = writers.emplace(place, &take); !isFirst) {
          fail("{} and {} would both be written to {}. Rename one, or render them to different folders",
               writer->second->input, take.input, output);
        }
      }
    }
    return std::move(plan_);
  }

 private:
  void addTake(const fs::path& input, fs::path below) {
    if (plan_.takes.size() >= limits::jobs)
      fail("there are more than {} inputs. Render a part at a time", limits::jobs);
    const auto name = fs::path(below).replace_extension().string();
    if (!namesFormat(below.string())) below.replace_extension(".wav");
    auto& take = plan_.takes.emplace_back(FolderPlan::Take{input, {outputs_.begin(), outputs_.end()}, name});
    for (auto& output : take.outputs)
      output = hasNameField(output) ? withTakeName(output, name) : (output / below).string();
  }

  void addFolder(const fs::path& folder, const fs::path& below) {
    const auto real = realPlace(folder);
    // The results of an earlier run are no inputs. With no manifest, audio there is the user's own.
    if (realFolders_.contains(real) && pathExists(plan_.manifest())) return;
    if (!visited_.insert(real).second) return;  // A link may lead back up.
    std::error_code error;
    std::set<fs::path> names;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
      names.insert(entry->path().filename());
    if (error) fail("{}: this folder cannot be read: {}", folder.string(), error.message());
    const auto before = plan_.takes.size();
    for (const auto& name : names) {
      if (name.string().starts_with('.')) continue;
      if (isFolder(folder / name)) {
        addFolder(folder / name, below / name);
      } else if (isAudioName(name.string())) {
        addTake(folder / name, below / name);
      } else {
        ++plan_.otherFiles;
      }
    }
    if (realFolders_.contains(real) && plan_.takes.size() > before)
      fail("{}: this folder holds some of the inputs. Give {} another one", folder.string(), option("output"));
  }

  std::span<const std::string> outputs_;
  FolderPlan plan_;
  std::set<fs::path> realFolders_, visited_;
};

}  // namespace

std::string FolderPlan::manifest() const { return fs::path(folder) / "trimpot.manifest.jsonl"; }

bool isFolderRender(std::span<const std::string> inputs, std::span<const std::string> outputs) {
  const auto isForMany = [](const std::string& output) {
    return (isFolder(output) && !isAudioName(output)) || !fs::path(output).has_filename() || hasNameField(output);
  };
  return inputs.size() > 1 ||
         (inputs.size() == 1 && (isFolder(inputs.front()) || std::ranges::any_of(outputs, isForMany)));
}

FolderPlan planFolders(std::span<const std::string> inputs, std::span<const std::string> outputs) {
  for (const auto& output : outputs) {
    if (hasNameField(output)) {
      if (!namesFormat(output))
        fail("{}: the name does not say which format to write. End it in .wav or .flac, for example", output);
    } else if (!isFolder(output) && (output == "-" || isAudioName(output) || pathExists(output))) {
      fail("{}: a folder or several inputs give a file each. Give {} a folder, or a name such as out/{{name}}.flac",
           output, option("output"));
    }
  }
  FolderPlanner planner(outputs);
  for (const auto& input : inputs) planner.addInput(input);
  return planner.finish();
}

std::string withTakeName(std::string path, const std::string& name) {
  for (auto at = path.find(nameField); at != std::string::npos; at = path.find(nameField, at + name.size()))
    path.replace(at, nameField.size(), name);
  return path;
}

}  // namespace trimpot
