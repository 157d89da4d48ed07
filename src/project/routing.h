#pragma once

#include <unordered_map>

#include "project/project.h"

namespace trimpot {

/// Which tracks of a project feed which. Tracks are counted as in `Project::tracks`.
class Routing {
 public:
  /// Throws `InputError` for a name that is given twice or is no track's, and for a cycle.
  explicit Routing(const Project& project);

  /// An empty name is the master's.
  std::size_t find(const std::string& name) const;
  /// Each track after all that feed it.
  std::span<const std::size_t> order() const { return order_; }

  /// Whether another track takes its audio, or its MIDI.
  bool givesAudio(std::size_t track) const { return uses_[track].givesAudio; }
  bool givesMidi(std::size_t track) const { return uses_[track].givesMidi; }
  /// Whether another track, a send or a bus goes into it.
  bool isFed(std::size_t track) const { return uses_[track].isFed; }

 private:
  struct Use {
    std::vector<std::size_t> sources;
    bool givesAudio = false, givesMidi = false, isFed = false;
  };
  void connect(const Project& project, std::size_t index);
  void sort(const Project& project);

  std::unordered_map<std::string, std::size_t> indices_;
  std::vector<Use> uses_;
  std::vector<std::size_t> order_;
};

}  // namespace trimpot
