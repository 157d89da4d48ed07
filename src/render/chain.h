#pragma once

#include <deque>

#include "engine/shelf.h"
#include "engine/stage.h"
#include "render/job.h"

namespace trimpot {

/// A job's plugins, loaded, joined to each other and ready for time 0. [main]
class Chain {
 public:
  /// What reaches the chain from outside.
  struct Feeds {
    int inputChannels = 0;
    bool hasSidechain = false;
    bool hasMidi = false;
    bool reportsEdits = false;
    bool carriesOn = false;
  };

  /// MIDI goes to each plugin that takes notes, and the sidechain to each that has one. `recipes` has one for each
  /// job; `performance` must outlive the chain.
  /// Plugins that are to be reused come from `shelf`, if there is one.
  Chain(Host& host, std::span<const PluginJob> jobs, std::span<const Recipe> recipes, const Performance& performance,
        const Feeds& feeds, const Timing& timing, Shelf* shelf = nullptr);

  /// After a render that went well: leaves the plugins that are to be reused. The chain is of no more use.
  void shelve(Shelf& shelf, std::span<const PluginJob> jobs);

  std::size_t size() const { return stages_.size(); }
  Stage& operator[](std::size_t index) { return stages_[index]; }
  Stage& back() { return stages_.back(); }
  /// Of an output that is to be heard: throws `InputError` if it has no channels.
  int outputWidth(std::size_t index, int bus = -1);
  /// Its `extraOutputs` are in the order of the job's `busFiles`.
  const Wiring& wiring(std::size_t index) const { return wirings_[index]; }

 private:
  std::vector<Wiring> wirings_;
  std::deque<Stage> stages_;
};

}  // namespace trimpot
