#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

namespace trimpot::analysis {

using Bins = std::vector<std::complex<double>>;

/// The Fourier transform of real samples, between `size` of them and `size / 2 + 1` bins.
class Fft {
 public:
  /// `size` is even. Small prime factors make it quick.
  explicit Fft(std::size_t size);
  ~Fft();

  /// Fewer samples than `size` are followed by zeros.
  Bins forward(std::span<const double> samples) const;
  Bins forward(std::span<const float> samples) const;
  std::vector<double> inverse(const Bins& bins) const;

 private:
  struct Plan;
  std::size_t size_;
  std::unique_ptr<Plan> plan_;
};

}  // namespace trimpot::analysis
