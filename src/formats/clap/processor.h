#pragma once

#include "formats/clap/callbacks.h"
#include "formats/clap/event_lists.h"

namespace trimpot::clap {

/// Runs the blocks of a plugin that has been activated, and deactivates it in the end.
class Processor final : public trimpot::Processor {
 public:
  Processor(Callbacks& callbacks, const Buses& buses, Ranges ranges, const Setup& setup);
  ~Processor() override;

  bool start() override;
  bool process(const Block& block) override;
  void stop() override;
  bool reset() override;
  Frames latency() override;
  Frames tail() override;

 private:
  void enter() { callbacks_.audioThread.store(std::this_thread::get_id(), std::memory_order_relaxed); }

  Callbacks& callbacks_;
  const clap_plugin_params_t* params_;
  Ranges ranges_;  // A copy, since the main thread may read names anew while blocks run.
  int rate_;
  std::vector<clap_audio_buffer_t> inputPorts_, outputPorts_;
  InputEvents eventsIn_;
  OutputEvents eventsOut_;
  Frames processed_ = 0;
};

}  // namespace trimpot::clap
