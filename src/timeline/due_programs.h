#pragma once

#include "timeline/event_scheduler.h"

namespace trimpot {

/// Finds the programs that the next block will select, by MIDI or by a lane. JUCE changes program only in the
/// controller, so the main thread must announce them first.
class DuePrograms {
 public:
  /// [main] Takes the programs that the plugin has now as announced.
  void start(Plugin& plugin, const EventScheduler& scheduler);

  /// [audio] Whether there is any for the block from `start`, in which they count until `end`. True only once for
  /// a block, so that a caller which has no main thread to wait for goes on.
  bool find(const EventScheduler& scheduler, Frames start, Frames end);
  /// [main, with the audio paused] Announces what was found. False if that is nothing.
  bool announce(Plugin& plugin);
  /// Whether MIDI had a part in what was last found.
  bool areFromMidi() const { return areFromMidi_; }

 private:
  std::vector<Mailbox::Setting> automated_;  // With the value that was last found.
  std::vector<Mailbox::Setting> due_;
  Frames foundAt_ = -1;
  bool areFromMidi_ = false;
};

}  // namespace trimpot
