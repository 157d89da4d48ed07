#include "live/project_saver.h"

#include "base/input_limits.h"
#include "hosting/initial_state.h"
#include "io/input_file.h"
#include "live/project_files.h"
#include "live/rescue.h"
#include "platform/filesystem.h"

namespace trimpot::live {

ProjectSaver::ProjectSaver(std::string path, const Project& anchored, Rig& rig, Scenes& scenes, MidiMap& controls,
                           SharedMemory& arrays)
    : path_(std::move(path)), anchored_(anchored), rig_(rig), scenes_(scenes), controls_(controls), arrays_(arrays) {
  if (!path_.empty()) requireWritableProject(path_);
  if (std::error_code error; isProjectFileName(anchored.file) && fs::is_regular_file(anchored.file, error))
    original_ = decodeText(readWholeFile(anchored.file, limits::projectBytes, "a project"), anchored.file);
}

Project ProjectSaver::current() {
  Project project = anchored_;
  Mixer& mixer = rig_.mixer();
  for (std::size_t i = 0; i < project.tracks.size(); ++i) {
    Track& track = project.tracks[i];
    const auto& channel = mixer.map().channels()[i];
    const auto take = [&](ParamId id, auto& into) {
      if (mixer.hasMoved(id) && !mixer.followsLane(id)) into = mixer.map().toPlain(id, mixer.value(id));
    };
    take(channel.gain, track.gain);
    take(channel.pan, track.pan);
    take(channel.mute, track.mute);
    for (std::size_t send = 0; send < track.sends.size(); ++send) take(channel.sends[send], track.sends[send].gain);
    for (std::size_t place = 0; place < track.chain.size(); ++place) {
      const auto& insert = channel.inserts[place];
      PluginSpec& spec = track.chain[place];
      take(insert.bypass, spec.bypass);
      take(insert.mix, spec.mix);
      if (insert.plugin) {
        spec.initial = {presetOf(rig_.plugins()[*insert.plugin].plugin(), true)};
        spec.presetFile.clear();
      } else if (spec.initial.preset && !spec.initial.preset->kind.empty()) {
        fail("{} is bypassed and has another program's preset in memory, which cannot be saved. Give it a file",
             insert.name);
      }
    }
  }
  project.scenes = scenes_.written();
  project.controls = controls_.written();
  return project;
}

void ProjectSaver::write(Project project, const std::string& path) {
  writeArrays(project, arrays_, path);
  writeTexts(projectTexts(project, path, original_), path);
}

std::string ProjectSaver::stem() const {
  return anchored_.file.empty() ? "project" : fs::path(anchored_.file).stem().string();
}

const std::string& ProjectSaver::rescue() {
  return rescued_ =
             live::rescue(stem() + ".json", [this](const std::string& path) { write(current(), path); }, rescued_);
}

void ProjectSaver::save() {
  try {
    write(current(), path_);
  } catch (const InputError& error) {
    rescue();
    fail("{}. {}", error.what(),
         rescued_.empty() ? "No other place took the project" : "The project is kept in " + rescued_);
  }
}

}  // namespace trimpot::live
