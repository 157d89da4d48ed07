#include "project_arguments.h"

#include "base/fail.h"
#include "interchange/project_file.h"
#include "project/options.h"
#include "project/validation.h"

namespace trimpot::cli {
namespace {

template <class Value>
void overrideWith(const Value& given, Value& target) {
  if (!given.empty()) target = given;
}

}  // namespace

void ProjectArguments::addFileOption(Command& command) {
  command.optionalWord("PROJECT", "A project file, in place of -p. The flags override its keys", isProjectName,
                       cli::into(file_));
}

Command::Setter ProjectArguments::into(const char* key) {
  return [this, key](const std::string& value) {
    setOption(flags_, key, value);
    options_.push_back({key, value});
  };
}

std::function<void()> ProjectArguments::sets(const char* key, bool value) {
  return [set = into(key), value] { set(value ? "on" : "off"); };
}

void ProjectArguments::addPatienceOptions(Command& command) {
  command.option("--timeout", "SECONDS", "How long a plugin may go without progress (60)", into("timeout"))
      .option("--load-wait", "SECONDS", "Wait this long for a plugin that loads in the background (0)",
              into("load_wait"));
}

Project ProjectArguments::resolve() const {
  const Track& given = flags_.master();
  if (file_.empty() && given.chain.empty()) fail("there is no plugin. Give -p PLUGIN, or a project file");
  if (file_.empty()) return flags_;
  if (!given.chain.empty()) fail("{}: a project names its own plugins. Leave out -p, or the project", file_);

  checkTiming(flags_.timing);
  Project project = readProject(file_);
  for (const auto& [key, value] : options_) setOption(project, key, value);
  Track& master = project.master();
  overrideWith(given.input.path, master.input.path);
  overrideWith(given.midi.file, master.midi.file);
  overrideWith(given.midi.filter, master.midi.filter);
  overrideWith(given.midiOutput, master.midiOutput);
  if (given.mpeZone) master.mpeZone = given.mpeZone;
  overrideWith(flags_.sidechain.path, project.sidechain.path);
  overrideWith(flags_.output, project.output);
  overrideWith(flags_.plotFile, project.plotFile);
  overrideWith(flags_.metersFile, project.metersFile);
  return project;
}

}  // namespace trimpot::cli
