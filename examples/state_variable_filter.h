// A two-pole filter with trapezoidal integrators, which stays stable however fast its cutoff moves.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

class StateVariableFilter {
 public:
  enum class Mode { lowPass, bandPass, highPass, notch };

  struct Tuning {
    Tuning() = default;
    /// `cutoff` is a fraction of the sample rate. A `resonance` from 0 to 1 gives a Q from 0.71 to 20.
    Tuning(float cutoff, float resonance)
        : gain(std::tan(std::numbers::pi_v<float> * std::min(cutoff, 0.49F))),
          damping(std::lerp(std::numbers::sqrt2_v<float>, 0.05F, resonance)),
          scale(1 / (1 + gain * (gain + damping))) {}
    float gain = 0, damping = 1, scale = 1;
  };

  float process(float input, const Tuning& tuning, Mode mode = Mode::lowPass) {
    const float high = (input - (tuning.gain + tuning.damping) * first_ - second_) * tuning.scale;
    const float band = first_ + tuning.gain * high;
    const float low = second_ + tuning.gain * band;
    first_ = band + tuning.gain * high;
    second_ = low + tuning.gain * band;
    switch (mode) {
      case Mode::lowPass:
        return low;
      case Mode::bandPass:
        return band * tuning.damping;
      case Mode::highPass:
        return high;
      default:
        return low + high;
    }
  }

 private:
  float first_ = 0, second_ = 0;
};
