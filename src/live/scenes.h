#pragma once

#include "live/rig.h"
#include "surface/desk.h"

namespace trimpot::live {

/// A run's scenes. Their names and texts are read once, so that calling one is quick. [main]
class Scenes {
 public:
  /// Throws `InputError`, with its place, for a value that cannot be set.
  Scenes(Rig& rig, std::span<const Scene> written);

  std::vector<surface::SceneView> views() const;
  /// These throw `InputError` for a name that no scene has.
  surface::Undo call(const std::string& name);
  void remove(const std::string& name);
  void setProgram(const std::string& name, std::optional<int> program);
  /// Holds all that a hand can move as it is now, but for solos and what a lane is playing.
  void store(const std::string& name, std::optional<int> program);
  bool has(const std::string& name) const;

  bool hasChanged() const { return hasChanged_; }
  /// As a project file holds them.
  std::vector<Scene> written();

 private:
  struct Entry {
    Scene scene;  // One that was stored gets its values only when it is written.
    std::vector<Rig::Value> values;
  };
  std::vector<Entry>::iterator find(const std::string& name);

  Rig& rig_;
  std::vector<Entry> entries_;
  std::string current_;
  bool hasChanged_ = false;
};

}  // namespace trimpot::live
