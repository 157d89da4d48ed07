#include "analysis/spectrum.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace trimpot::analysis {

Spectrum::Spectrum(std::size_t size, Window window) : fft_(size), stretch_(size), power_(size / 2 + 1) {
  constexpr double beta = 20;
  for (std::size_t i = 0; i < size; ++i) {
    const double x = 2 * static_cast<double>(i) / static_cast<double>(size) - 1;
    window_.push_back(window == Window::hann ? 1 + std::cos(std::numbers::pi * x)
                                             : std::cyl_bessel_i(0.0, beta * std::sqrt(1 - x * x)));
  }
  scale_ = 1 / (std::inner_product(window_.begin(), window_.end(), window_.begin(), 0.0) * static_cast<double>(size));
}

std::span<const double> Spectrum::powerAround(std::span<const float> samples, std::size_t centre) {
  const std::size_t half = size() / 2;
  for (std::size_t i = 0; i < size(); ++i) {
    const bool isInside = centre + i >= half && centre + i - half < samples.size();
    stretch_[i] = isInside ? samples[centre + i - half] * window_[i] : 0;
  }
  const Bins bins = fft_.forward(stretch_);
  for (std::size_t bin = 0; bin <= half; ++bin) {
    const double sides = bin == 0 || bin == half ? 1 : 2;
    power_[bin] = sides * scale_ * (bins[bin].real() * bins[bin].real() + bins[bin].imag() * bins[bin].imag());
  }
  return power_;
}

}  // namespace trimpot::analysis
