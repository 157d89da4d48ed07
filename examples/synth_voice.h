// The parts of one of the synth's voices.
#pragma once

#include "state_variable_filter.h"

/// Each jump and corner of the wave is rounded off by a polynomial over four frames, which keeps aliases low.
class Oscillator {
 public:
  enum class Wave { saw, square, triangle, sine };

  explicit Oscillator(double phase = 0) : phase_(phase - std::floor(phase)) {}

  /// `step` is the frequency as a fraction of the sample rate.
  float next(Wave wave, double step) {
    if (step >= 0.45) return 0;
    const double phase = phase_, opposite = phase < 0.5 ? phase + 0.5 : phase - 0.5;
    phase_ += phase_ + step < 1 ? step : step - 1;
    const auto around = [&](auto residue, double at, double sign) {
      return residue(at / step) + sign * residue((1 - at) / step);
    };
    switch (wave) {
      case Wave::saw:
        return 2 * phase - 1 + 2 * around(jump, phase, -1);
      case Wave::square:
        return (phase < 0.5 ? 1 : -1) - 2 * around(jump, phase, -1) + 2 * around(jump, opposite, -1);
      case Wave::triangle:
        return 1 - 4 * std::abs(phase - 0.5) + 8 * step * (around(corner, phase, 1) - around(corner, opposite, 1));
      default:
        return std::sin(2 * std::numbers::pi * phase);
    }
  }

 private:
  // What a unit step and a unit bend, smoothed by a cubic B-spline, differ from the sharp ones, `frames` away.
  static double jump(double frames) {
    return frames >= 2 ? 0 : (std::pow(2 - frames, 4) - 4 * std::pow(std::max(1 - frames, 0.0), 4)) / 24;
  }
  static double corner(double frames) {
    return frames >= 2 ? 0 : (std::pow(2 - frames, 5) - 4 * std::pow(std::max(1 - frames, 0.0), 5)) / 120;
  }

  double phase_;
};

/// A straight attack, then a decay and a release that each fall by 60 dB in their time.
class Envelope {
 public:
  /// Times are in frames.
  float next(bool held, float attack, float decay, float sustain, float release) {
    constexpr float fall = 6.9F;
    if (held && rising_) {
      level_ = std::min(level_ + 1 / attack, 1.0F);
      rising_ = level_ < 1;
    } else {
      rising_ = false;
      level_ += ((held ? sustain : 0) - level_) * fall / (fall + (held ? decay : release));
      over_ |= !held && level_ < 1e-5F;
    }
    return over_ ? 0 : level_;
  }
  bool isOver() const { return over_; }

 private:
  float level_ = 0;
  bool rising_ = true, over_ = false;
};

struct SynthVoice {
  Oscillator oscillator;
  StateVariableFilter filter{};
  Envelope envelope{};
  bool sounding = true;  ///< Its key or the pedal has been down ever since it began.
};
