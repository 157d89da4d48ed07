#include "analysis/fft.h"

#include <kissfft/kissfft.hh>

namespace trimpot::analysis {

struct Fft::Plan : kissfft<double> {
  using kissfft::kissfft;
};

Fft::Fft(std::size_t size) : size_(size), plan_(std::make_unique<Plan>(size / 2, false)) {}
Fft::~Fft() = default;

Bins Fft::forward(std::span<const double> samples) const {
  std::vector<double> padded(samples.begin(), samples.end());
  padded.resize(size_);
  Bins bins(size_ / 2 + 1);
  plan_->transform_real(padded.data(), bins.data());
  // The first and the last bin are real, and come packed into one.
  bins.back() = bins.front().imag();
  bins.front().imag(0);
  return bins;
}

Bins Fft::forward(std::span<const float> samples) const {
  return forward(std::vector<double>(samples.begin(), samples.end()));
}

// The Hartley transform is real, and is its own inverse.
std::vector<double> Fft::inverse(const Bins& bins) const {
  const auto hartley = [this](const Bins& half) {
    std::vector<double> whole(size_);
    for (std::size_t i = 0; i < half.size(); ++i) {
      whole[(size_ - i) % size_] = half[i].real() + half[i].imag();
      whole[i] = half[i].real() - half[i].imag();
    }
    return whole;
  };
  auto samples = hartley(forward(hartley(bins)));
  for (double& sample : samples) sample /= static_cast<double>(size_);
  return samples;
}

}  // namespace trimpot::analysis
