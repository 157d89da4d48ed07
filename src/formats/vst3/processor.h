#pragma once

#include "formats/vst3/event_list.h"
#include "formats/vst3/instance.h"
#include "formats/vst3/value_mirror.h"

namespace trimpot::vst3 {

/// Runs the blocks of a component that has been activated, and deactivates it in the end.
class Processor final : public trimpot::Processor {
 public:
  Processor(Plugin& plugin, Instance& instance, ValueMirror& mirror, const Setup& setup);
  ~Processor() override;

  bool start() override;
  bool process(const Block& block) override;
  void stop() override;
  Frames latency() override;
  Frames tail() override;
  /// Leaves out the first and the last byte of system exclusive.
  void sendBareSysex() { eventsIn_.hasBareSysex = true; }

 private:
  void send(ParamId id, int offset, double value, bool isJump, bool isNewToController);
  void describe(const Block& block);
  void collectOutput(const Block& block);

  Plugin& plugin_;
  Instance& instance_;
  ValueMirror& mirror_;
  Setup setup_;
  bool joinsInputs_;
  std::vector<vst::AudioBusBuffers> inputBuses_, outputBuses_;
  ParameterChanges changesIn_, changesOut_;
  std::vector<ValueMirror::Slot*> changed_;
  EventList eventsIn_, eventsOut_;
  vst::ProcessContext context_{};
  Frames processed_ = 0;
};

}  // namespace trimpot::vst3
