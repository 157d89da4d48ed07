#pragma once

#include <vector>

#include "model/event.h"
#include "plugin/midi_output.h"
#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// The notes of one block, in either direction. [audio] It allocates only when it is made.
class EventList final : public Member<vst::IEventList> {
 public:
  explicit EventList(std::size_t capacity) { events_.reserve(capacity); }

  /// `beats` is where in the music the event lies.
  void add(const Event& event, double beats);
  void clear() { events_.clear(); }

  /// Hands on each event that the plugin adds, while its bytes are still there. Null for a list that goes in.
  MidiOutput* output = nullptr;
  bool hasBareSysex = false;  ///< Without F0 and F7.

  sb::int32 PLUGIN_API getEventCount() override { return static_cast<sb::int32>(events_.size()); }
  sb::tresult PLUGIN_API getEvent(sb::int32 index, vst::Event& event) override;
  sb::tresult PLUGIN_API addEvent(vst::Event& event) override;

 private:
  std::vector<vst::Event> events_;
};

}  // namespace trimpot::vst3
