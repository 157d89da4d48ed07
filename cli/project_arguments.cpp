#include "project_arguments.h"

#include "base/fail.h"
#include "client/daw_export.h"
#include "interchange/media_files.h"
#include "interchange/project_file.h"
#include "io/audio/audio_file.h"
#include "platform/filesystem.h"
#include "project/options.h"
#include "project/validation.h"

namespace trimpot::cli {
namespace {

template <class Value>
void overrideWith(const Value& given, Value& target) {
  if (!given.empty()) target = given;
}

}  // namespace

void ProjectArguments::addStemsOption(Command& command) {
  command.option("--stems", "FOLDER", "Write each track of a project, after its fader, into this folder",
                 cli::into(stems_));
}

void ProjectArguments::addFileOption(Command& command) {
  command.optionalWord("PROJECT", "A .json, .dawproject or .rpp, in place of -p. The flags override its keys",
                       isProjectName, cli::into(file_));
  command.flag("--skip-unsupported", skipHelp, cli::sets(skipsUnsupported_));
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

Project ProjectArguments::read(Console& console) const {
  if (!isDawProjectName(file_) && !skipsUnsupported_ && stems_.empty()) return readProject(file_);
  Client client = console.client();
  client.supervision.timeout = flags_.timing.timeout;
  ReadOptions options = readOptions(client, skipsUnsupported_);
  options.hasStems = !stems_.empty();
  Import imported = importProject(file_, options);
  client.close();
  reportObstacles(std::move(imported.obstacles), imported.project, options);
  if (stems_.empty()) return std::move(imported.project);

  if (imported.project.isChain()) fail("{}: it has no tracks to write as stems. Leave out --stems", file_);
  const std::string ending = isWritableAudioName(flags_.output) ? fs::path(flags_.output).extension() : ".wav";
  FileNames names;
  for (std::size_t i = 1; i < imported.tracks.size() && !imported.tracks[i].isAdded; ++i) {
    Track& track = imported.project.tracks[i];
    track.output = fs::path(stems_) / names.add(track.name, ending);
  }
  return std::move(imported.project);
}

Project ProjectArguments::resolve(Console& console) const {
  if (file_.empty() && !stems_.empty()) fail("--stems is for the tracks of a project. Give one in place of -p");
  const Track& given = flags_.master();
  if (file_.empty() && given.chain.empty()) fail("there is no plugin. Give -p PLUGIN, or a project file");
  if (file_.empty()) return flags_;
  if (!given.chain.empty()) fail("{}: a project names its own plugins. Leave out -p, or the project", file_);

  checkTiming(flags_.timing);
  Project project = read(console);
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
