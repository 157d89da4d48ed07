#include "analysis/spectrum.h"

#include <cmath>
#include <numbers>

namespace trimpot::analysis {

Spectrum::Spectrum(std::size_t size) : real_(size), imaginary_(size), power_(size / 2 + 1), reversed_(size) {
  for (std::size_t i = 0; i < size; ++i) {
    const double angle = 2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(size);
    cosines_.push_back(std::cos(angle));
    sines_.push_back(-std::sin(angle));
    window_.push_back((1 - cosines_.back()) / 2);
    reversed_[i] = reversed_[i / 2] / 2 + i % 2 * (size / 2);
  }
}

// A radix-2 FFT, of values whose indices have had their bits reversed.
void Spectrum::transform() {
  const std::size_t count = size();
  for (std::size_t half = 1; half < count; half *= 2) {
    const std::size_t stride = count / (2 * half);
    for (std::size_t start = 0; start < count; start += 2 * half) {
      for (std::size_t i = 0; i < half; ++i) {
        const std::size_t even = start + i, odd = even + half;
        const double cosine = cosines_[i * stride], sine = sines_[i * stride];
        const double x = real_[odd] * cosine - imaginary_[odd] * sine, y = real_[odd] * sine + imaginary_[odd] * cosine;
        real_[odd] = real_[even] - x;
        imaginary_[odd] = imaginary_[even] - y;
        real_[even] += x;
        imaginary_[even] += y;
      }
    }
  }
}

std::span<const double> Spectrum::powerAround(std::span<const float> samples, std::size_t centre) {
  const std::size_t half = size() / 2;
  for (std::size_t i = 0; i < size(); ++i) {
    const bool isInside = centre + i >= half && centre + i - half < samples.size();
    real_[reversed_[i]] = isInside ? samples[centre + i - half] * window_[i] : 0;
    imaginary_[i] = 0;
  }
  transform();
  constexpr double meanSquareOfWindow = 3.0 / 8;
  const double scale = 1 / (meanSquareOfWindow * static_cast<double>(size() * size()));
  for (std::size_t bin = 0; bin <= half; ++bin) {
    const double sides = bin == 0 || bin == half ? 1 : 2;
    power_[bin] = sides * scale * (real_[bin] * real_[bin] + imaginary_[bin] * imaginary_[bin]);
  }
  return power_;
}

}  // namespace trimpot::analysis
