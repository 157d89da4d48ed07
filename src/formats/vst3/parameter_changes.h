#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// The parameter queues of one block, in either direction. [audio] It allocates only when it is made.
class ParameterChanges final : public Member<vst::IParameterChanges> {
  struct Point {
    sb::int32 offset;
    std::uint32_t next;
    double value;
  };

 public:
  /// Its points are linked through a pool that all queues share, since nobody knows beforehand which needs many.
  class Queue final : public Member<vst::IParamValueQueue> {
   public:
    vst::ParamID PLUGIN_API getParameterId() override { return id_; }
    sb::int32 PLUGIN_API getPointCount() override { return count_; }
    sb::tresult PLUGIN_API getPoint(sb::int32 index, sb::int32& offset, vst::ParamValue& value) override;
    /// A point at or before the last one replaces its value, as does any when the pool is full.
    sb::tresult PLUGIN_API addPoint(sb::int32 offset, vst::ParamValue value, sb::int32& index) override;

    /// Adds a point that replaces none, even on the last one's sample.
    void append(sb::int32 offset, vst::ParamValue value);

    /// -1 if there is no point.
    sb::int32 lastOffset() const { return count_ > 0 ? owner_->points_[last_].offset : -1; }

   private:
    friend ParameterChanges;
    ParameterChanges* owner_ = nullptr;
    vst::ParamID id_ = 0;
    sb::int32 count_ = 0, readIndex_ = 0;
    std::uint32_t first_ = 0, last_ = 0, read_ = 0;
  };

  ParameterChanges(std::size_t queues, std::size_t points);

  /// A new queue, for a parameter that the caller knows to have none; null if there is no room.
  Queue* open(vst::ParamID id);
  /// Adds a point that the plugin will turn back into a MIDI message. It reads one queue after the other, so a
  /// parameter gets a second queue where that is the only way to keep the order of one sample's messages.
  void addMessage(vst::ParamID id, sb::int32 offset, vst::ParamValue value);
  std::span<Queue> queues() { return std::span(queues_).first(queuesUsed_); }
  void clear() {
    queuesUsed_ = pointsUsed_ = 0;
    messageOffset_ = -1;
  }

  sb::int32 PLUGIN_API getParameterCount() override { return static_cast<sb::int32>(queuesUsed_); }
  vst::IParamValueQueue* PLUGIN_API getParameterData(sb::int32 index) override;
  vst::IParamValueQueue* PLUGIN_API addParameterData(const vst::ParamID& id, sb::int32& index) override;

 private:
  std::vector<Queue> queues_;
  std::unique_ptr<Point[]> points_;
  std::size_t pointCapacity_, queuesUsed_ = 0, pointsUsed_ = 0;
  sb::int32 messageOffset_ = -1;  // Of the last message, with its queue.
  std::size_t messageQueue_ = 0;
};

}  // namespace trimpot::vst3
