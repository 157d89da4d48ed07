#pragma once

#include "kit/bend_range.h"
#include "kit/vst3/shared.h"

namespace trimpot::kit {

/// VST3 has no events for controllers. So those that set the bend's range or reset the others have hidden parameters
/// standing in for them, in a plugin that has anything for them to act on. [audio] unless marked.
class Vst3StandIns {
 public:
  static constexpr int32 never = INT32_MAX;
  /// What each always shows, so that a host which sends back all that it has read changes nothing.
  static constexpr int resting = 127;

  /// [main] Allocates.
  explicit Vst3StandIns(Instance& instance);

  // [any thread]
  const std::vector<int>& controllers() const { return controllers_; }
  static vst::ParamID idOf(int controller) { return firstId + controller; }
  std::optional<int> controllerOf(vst::ParamID id) const;

  void begin(int32 lastFrame);
  /// Takes each queue of the block, with its parameter if it is a real one.
  void read(vst::IParamValueQueue& queue, const Slot* slot);
  /// The frame of the next message.
  int32 due() const { return next_ < messages_.size() ? messages_[next_].frame : never; }
  void applyNext();
  /// The semitones that a new note is bent by, beyond what its parameter gives.
  double furtherBend() const { return range_.further(bend_); }

 private:
  static constexpr vst::ParamID firstId = 0x7fffff00;
  static constexpr std::size_t mostMessages = 1024;

  struct Message {
    int32 frame;
    int round;  // How many of its queue came before it on the same frame.
    int controller;
    double value;
  };
  struct Resettable {
    int controller;
    double rest;
    bool hasMoved = false;
    int32 lastFrame = -1;  // Of its points in this block.
  };

  void add(vst::IParamValueQueue& queue, int controller);
  bool isDeselectedAt(int32 frame) const;
  void reset(int32 frame);
  void retune() { instance_.engine.voices.express({}, Expression::tuning, furtherBend()); }

  Instance& instance_;
  std::vector<int> controllers_;
  std::vector<Message> messages_;
  std::size_t next_ = 0;
  int32 lastFrame_ = 0;
  BendRange range_;  // One for all channels, since they share the bend's parameter.
  double bend_ = 0;
  // As RP-015 has them.
  std::array<Resettable, 8> resettables_{
      {{pitchBend, 8192 / 16383.0}, {channelPressure, 0}, {1, 0}, {11, 1}, {64, 0}, {65, 0}, {66, 0}, {67, 0}}};
};

}  // namespace trimpot::kit
