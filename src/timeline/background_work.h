#pragma once

#include "hosting/plugin_instance.h"
#include "timeline/event_scheduler.h"

namespace trimpot {

/// Keeps an offline render from outrunning the work that a program change, system exclusive or a lane's jump gives to
/// a plugin's own threads.
class BackgroundWork {
 public:
  /// Watches nothing.
  BackgroundWork() = default;
  /// [main, with the audio paused]
  BackgroundWork(PluginInstance& instance, const EventScheduler& scheduler, bool playsMidi);

  /// [audio] Takes in a block that has been processed. True if the main thread should `await` before the next.
  bool follow(const Block& block);
  /// [main, with the audio paused] Does nothing unless `follow` has asked for it.
  void await(PluginInstance& instance, bool holdsNotes);

 private:
  static constexpr Frames never = LaneReader::never;

  std::vector<std::uint32_t> jumping_;  // The parameters whose lanes only ever jump, in order.
  bool watchesMidi_ = false, hasJumped_ = false, isDue_ = false, hasWarned_ = false;
  Frames program_ = never, watchUntil_ = -1, nextLook_ = 0;
  double lookedAt_ = 0, secondsUsed_ = 0;
};

}  // namespace trimpot
