#include "analysis/alignment.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "analysis/fft.h"

namespace trimpot::analysis {

Alignment align(std::span<const float> first, std::span<const float> second) {
  const std::size_t size = std::bit_ceil(first.size() + second.size() + 4);
  const Fft fft(size);
  Bins cross = fft.forward(second);
  const Bins other = fft.forward(first);
  for (std::size_t i = 0; i < cross.size(); ++i) cross[i] *= std::conj(other[i]);
  const auto correlation = fft.inverse(cross);
  const auto best = static_cast<std::size_t>(
      std::ranges::max_element(correlation, {}, [](double x) { return std::abs(x); }) - correlation.begin());

  const bool isLate = best < second.size();
  (isLate ? second : first) = isLate ? second.subspan(best) : first.subspan(std::min(size - best, first.size()));
  const std::size_t overlap = std::min(first.size(), second.size());
  const auto product = [&](std::span<const float> a, std::span<const float> b) {
    return std::inner_product(a.data(), a.data() + overlap, b.data(), 0.0, std::plus(),
                              [](double x, double y) { return x * y; });
  };
  const double energies = product(first, first) * product(second, second);
  if (!(energies > 0)) return {};
  return {static_cast<Frames>(best) - (isLate ? 0 : static_cast<Frames>(size)),
          product(first, second) / std::sqrt(energies)};
}

}  // namespace trimpot::analysis
