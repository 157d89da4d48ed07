#pragma once

#include <trimpot/kit.h>

#include <algorithm>

/// Shows the output's peak 50 times a second, which is all that an eye or a host needs, and lets it fall slowly.
class PeakMeter {
 public:
  void prepare(double sampleRate) { period_ = static_cast<int>(sampleRate / 50); }
  void reset() { peak_ = count_ = 0; }

  void measure(const kit::Block& block, kit::Meter& decibels) {
    for (auto frame : block) {
      peak_ = std::max({peak_, std::abs(frame.output(0)), std::abs(frame.output(block.channels() - 1))});
      if (++count_ < period_) continue;
      decibels.show(gainToDecibels(peak_));
      peak_ *= 0.92F;
      count_ = 0;
    }
  }

 private:
  float peak_ = 0;
  int period_ = 0, count_ = 0;
};
