#pragma once

#include "live/project_recording.h"
#include "live/project_saver.h"

namespace trimpot::live {

/// All that a run records and saves, and what it does about changes that none of that holds. [main]
class RunFiles {
 public:
  /// Absolute paths, taken before a plugin can change the working folder.
  struct Places {
    explicit Places(const LiveJob& job);

    Project project;
    std::string record, save;
  };

  RunFiles(const Places& places, const LiveJob& job, const ProjectInputs& inputs, ProjectGraph& graph, Player& player,
           Rig& rig, Scenes& scenes, MidiMap& controls, const Playhead& playhead, SharedMemory& arrays);

  /// What it records to, for the user; empty if nothing.
  std::string recordings() const;
  /// Saves the states now, and says where.
  std::string save();
  /// With the audio stopped: ends the recordings and saves the states. If it `warns`, changes that no file holds are
  /// kept aside. Says what is where.
  std::string finish(Frames end, bool warns);
  /// What `finish` could not write; empty if nothing.
  const std::string& failure() const { return failure_; }

 private:
  /// A file that cannot be written must not cost the others.
  bool attempt(const std::function<void()>& step);
  std::vector<std::string> saveStates();
  std::string keepUnsaved();
  void warnOfSolos();

  const LiveJob& job_;
  Rig& rig_;
  Scenes& scenes_;
  MidiMap& controls_;
  const Warn& warn_;
  ProjectSaver saver_;
  std::optional<ProjectRecording> recording_;
  std::string failure_;
};

}  // namespace trimpot::live
