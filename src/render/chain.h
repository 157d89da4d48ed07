#pragma once

#include <deque>

#include "hosting/instance_pool.h"
#include "project/job.h"
#include "timeline/automated_plugin.h"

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
  /// job; `sequence` must outlive the chain.
  /// Plugins that are to be reused come from `pool`, if there is one.
  Chain(Host& host, std::span<const PluginJob> jobs, std::span<const Recipe> recipes, const MidiSequence& sequence,
        const Feeds& feeds, const Timing& timing, InstancePool* pool = nullptr);

  /// After a render that went well: leaves the plugins that are to be reused. The chain is of no more use.
  void shelve(InstancePool& pool, std::span<const PluginJob> jobs);

  std::size_t size() const { return stages_.size(); }
  AutomatedPlugin& operator[](std::size_t index) { return stages_[index]; }
  AutomatedPlugin& back() { return stages_.back(); }
  /// Of an output that is to be heard: throws `InputError` if it has no channels.
  int outputWidth(std::size_t index, int bus = -1);
  /// Its `extraOutputs` are in the order of the job's `busFiles`.
  const Wiring& wiring(std::size_t index) const { return wirings_[index]; }

 private:
  std::vector<Wiring> wirings_;
  std::deque<AutomatedPlugin> stages_;
};

}  // namespace trimpot
