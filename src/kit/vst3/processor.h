#pragma once

#include <bitset>

#include "kit/vst3/stand_ins.h"

namespace trimpot::kit {

/// Plays a VST3 block's queues and events into the engine, in the order of their frames. [audio] unless marked.
class Vst3Processor {
 public:
  explicit Vst3Processor(Instance& instance) : standIns(instance), instance_(instance), engine_(instance.engine) {}

  /// [main] Allocates.
  void prepare() { cursors_.reserve(instance_.registry.all().size()); }
  tresult process(vst::ProcessData& data);
  HostTransport transport(std::size_t frame) const;
  bool deliver(const Outgoing& outgoing);

  /// [main] A host need not clear the buffers of an input that it has switched off.
  std::bitset<Block::mostBuses> silencedInputs;
  Vst3StandIns standIns;

 private:
  /// The next point of one queue.
  struct Cursor {
    Slot* slot;
    vst::IParamValueQueue* queue;
    int32 count;
    int32 index = 0;
    int32 frame = -1;  // Of the point; -1 is the implicit one, at the end of the block before.
    int32 due = 0;     // Where the way to the point begins.
    double position = 0;
  };
  static constexpr int32 never = INT32_MAX;

  void openQueues(vst::IParameterChanges* changes);
  void advance(Cursor& cursor) const;
  int32 applyPoints(int32 now);
  void apply(const vst::Event& event);

  Instance& instance_;
  Engine& engine_;
  std::vector<Cursor> cursors_;
  const vst::ProcessContext* context_ = nullptr;
  vst::IEventList* output_ = nullptr;
  int32 lastFrame_ = 0;
};

}  // namespace trimpot::kit
