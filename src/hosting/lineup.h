#pragma once

#include "project/project.h"

namespace trimpot {

/// The part of an `InitialState` that comes before its settings.
struct StartingSound {
  std::optional<Preset> preset;
  std::string presetName, program;

  static StartingSound of(const InitialState& initial) { return {initial.preset, initial.presetName, initial.program}; }
  bool operator==(const StartingSound&) const = default;
};

/// The plugins of a take in the order of their loading, with all that decides how they stand before their settings.
struct Lineup {
  /// How far they have been loaded.
  enum class Stage { nothing, modules, instances, sounds };
  struct Entry {
    std::string location;
    StartingSound sound;
    bool reuses = false;
    std::string place, track;  ///< For messages.
  };

  explicit Lineup(const Project& project = {});
  /// The last stage at which the two are the same.
  Stage sharedWith(const Lineup& other) const;
  bool reuses() const;

  std::vector<Entry> entries;
  Timing timing;
  /// The last that can be reached before the project's files are open, as those may hold the rate or a preset.
  Stage knownUpTo = Stage::sounds;
  bool hasPipes = false;  ///< The take cannot be begun twice.
};

}  // namespace trimpot
