#pragma once

#include <span>
#include <vector>

#include "base/units.h"

namespace trimpot {

/// The lowest and highest value in each stretch of a signal of any length, in bounded memory: enough to draw it.
class Envelope {
 public:
  struct Bin {
    float low, high;
  };

  /// Appends `frames` samples of each channel.
  void add(std::span<const float* const> channels, std::size_t frames);
  /// Appends `frames` samples on a straight line that starts at `first` and ends at `last`.
  void addLine(double first, double last, Frames frames);

  std::span<const Bin> bins() const { return bins_; }
  Frames framesPerBin() const { return framesPerBin_; }
  Frames length() const { return length_; }

 private:
  Frames roomInBin();
  void widen(float value);

  std::vector<Bin> bins_;
  Frames framesPerBin_ = 1;
  Frames length_ = 0;
};

}  // namespace trimpot
