#pragma once

#include "kit/slot.h"
#include "trimpot/kit/plugin.h"

namespace trimpot::kit {

/// What is heard while a plugin is bypassed: its main input, as late as its own output. The plugin keeps running.
class DryPath {
 public:
  /// [main] Allocates.
  void prepare(const Buses& buses, std::size_t latency, std::size_t largestBlock, int fadeFrames) {
    latency_ = latency;
    fadeFrames_ = std::max(fadeFrames, 1);
    rings_.assign(buses.inputs.empty() ? 0 : buses.inputs[0].channels, std::vector<float>(latency + largestBlock));
    outputs_ = buses.outputs;
    head_ = 0;
  }

  void reset() {
    for (auto& ring : rings_) std::ranges::fill(ring, 0.0F);
  }
  void jumpTo(bool bypassed) { dry_ = bypassed ? fadeFrames_ : 0; }
  bool isNeeded(bool bypassed) const { return bypassed || dry_ > 0 || latency_ > 0; }

  /// [audio] Before the plugin, which may overwrite its input.
  void keep(const Block& block) {
    for (std::size_t channel = 0; channel < rings_.size(); ++channel) {
      auto& ring = rings_[channel];
      for (const auto frame : block) ring[(head_ + latency_ + frame) % ring.size()] = frame.input(channel);
    }
  }

  /// [audio] After the plugin.
  void mix(const Block& block, bool bypassed) {
    for (const auto frame : block) {
      dry_ = std::clamp(dry_ + (bypassed ? 1 : -1), 0, fadeFrames_);
      if (dry_ == 0) break;
      const float share = static_cast<float>(dry_) / static_cast<float>(fadeFrames_);
      for (std::size_t bus = 0; bus < outputs_.size(); ++bus) {
        for (std::size_t channel = 0; channel < outputs_[bus].channels; ++channel) {
          auto& sample = frame.output(channel, bus);
          const float dry = bus == 0 ? delayed(channel, frame) : 0;
          sample = dry_ == fadeFrames_ ? dry : sample + (dry - sample) * share;
        }
      }
    }
    if (!rings_.empty()) head_ = (head_ + block.size()) % rings_[0].size();
  }

 private:
  float delayed(std::size_t channel, std::size_t frame) const {
    if (rings_.empty()) return 0;
    const auto& ring = rings_[channel % rings_.size()];
    return ring[(head_ + frame) % ring.size()];
  }

  std::vector<std::vector<float>> rings_;
  std::vector<Bus> outputs_;
  std::size_t latency_ = 0, head_ = 0;
  int fadeFrames_ = 1;
  int dry_ = 0;  // How many frames of the fade are done.
};

}  // namespace trimpot::kit
