#pragma once

#include <span>
#include <vector>

namespace trimpot::analysis {

/// The power in each frequency bin of a stretch of samples, under a Hann window.
class Spectrum {
 public:
  /// `size` is a power of two.
  explicit Spectrum(std::size_t size);

  std::size_t size() const { return window_.size(); }
  /// Of the stretch around `centre`, with silence beyond the ends. The `size / 2 + 1` bins add up to its mean square.
  /// They are valid until the next call.
  std::span<const double> powerAround(std::span<const float> samples, std::size_t centre);

 private:
  void transform();

  std::vector<double> window_, cosines_, sines_, real_, imaginary_, power_;
  std::vector<std::size_t> reversed_;
};

}  // namespace trimpot::analysis
