#pragma once

#include "live/midi_map.h"
#include "platform/shared_memory.h"

namespace trimpot::live {

/// Writes a run's project as it stands: with its faders, its plugins' states, its scenes and its controls. [main]
class ProjectSaver {
 public:
  /// `anchored` is the project as it was written. `path` is absolute, or empty if the user gave none.
  ProjectSaver(std::string path, const Project& anchored, Rig& rig, Scenes& scenes, MidiMap& controls,
               SharedMemory& arrays);

  /// Throws `InputError`, which says where the project went instead.
  void save();
  /// Keeps it in a place of its own, the same for the whole run, and gives that. Empty if none took it.
  const std::string& rescue();
  /// What names the project among rescued files.
  std::string stem() const;

 private:
  Project current();
  void write(Project project, const std::string& path);

  std::string path_, original_, rescued_;
  const Project& anchored_;
  Rig& rig_;
  Scenes& scenes_;
  MidiMap& controls_;
  SharedMemory& arrays_;
};

}  // namespace trimpot::live
