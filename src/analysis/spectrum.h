#pragma once

#include "analysis/fft.h"

namespace trimpot::analysis {

/// The power in each frequency bin of a stretch of samples.
class Spectrum {
 public:
  /// A tone spreads over 2 bins to each side under `hann`. Under `kaiser` it is 7, and past those it is below -150 dB.
  enum class Window { hann, kaiser };

  /// `size` is even.
  explicit Spectrum(std::size_t size, Window window = Window::hann);

  std::size_t size() const { return window_.size(); }
  /// Of the stretch around `centre`, with silence beyond the ends. The `size / 2 + 1` bins add up to its mean square.
  /// They are valid until the next call.
  std::span<const double> powerAround(std::span<const float> samples, std::size_t centre);

 private:
  Fft fft_;
  std::vector<double> window_, stretch_, power_;
  double scale_ = 0;
};

}  // namespace trimpot::analysis
