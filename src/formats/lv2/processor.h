#pragma once

#include "formats/lv2/lv2_plugin.h"

namespace trimpot::lv2 {

/// Turns the host's blocks into the plugin's runs. A control port has one value a run, so a block is cut where a value
/// changes. A plugin that needs runs of one size gets them from a buffer, which adds that size to its latency.
class Processor final : public trimpot::Processor {
 public:
  Processor(Lv2Plugin& plugin, Instance& instance, const Setup& setup);
  ~Processor() override;

  bool start() override { return true; }
  bool process(const Block& block) override;
  void stop() override {}
  Frames latency() override;
  /// LV2 has no way to say.
  Frames tail() override { return 0; }

 private:
  void processCut(const Block& block);
  void processFixed(const Block& block);
  void take(const Event& event, int offset);
  void setControl(ParamId id, Normalized value);
  Transport transportAt(const Block& block, int offset) const;

  float* staged(std::size_t signal) { return staging_[static_cast<int>(signal)].front(); }
  float* stagedOutput(std::size_t signal) { return staged(ports_.signalsIn.size() + signal); }
  void stageInputs(int from, int frames, int to);
  void unstageOutputs(int from, int frames, int to);
  void connectStaging();
  void connectDirectly(int frames);

  void run(int frames, const Transport& transport);
  void writeInputs(const Transport& transport);
  void readOutputs(int frames, const Transport& transport);
  void report(int control, double plain, const Transport& transport);
  void passMidi(int from, int frames, int to);

  Lv2Plugin& plugin_;
  Instance& instance_;
  const Ports& ports_;
  Controls& controls_;
  const int rate_;
  const bool isOffline_, reportsEdits_;

  BusBuffers staging_;  // A channel for each signal port, the inputs first.
  Sequence midi_;       // For the next run.
  MessageWriter writer_;
  std::vector<int> driven_, meters_, triggers_;  // Controls.
  Transport gathering_;                          // Of the fixed run that is being filled.
  int gathered_ = 0, lastRun_ = 0;
  bool hasRun_ = false;  // Since the plugin was activated.
  Frames knownLatency_ = 0;
  std::atomic<Frames> latency_{0};
};

}  // namespace trimpot::lv2
