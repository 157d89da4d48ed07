// The loops that every sample of a render passes through.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace trimpot {

bool isAllFinite(std::span<const float> samples);
/// Copies them in the same pass. The two must not overlap.
bool copyIfFinite(std::span<const float> samples, float* to);
/// The largest magnitude of samples that are all finite.
float peakOf(std::span<const float> samples);

/// Starts to fetch samples that another core had last, so that they cross while a plugin works. A core keeps track of
/// only so many fetches, so a long stretch gets only its start.
template <bool forWriting = false>
void prefetch(const float* samples, std::size_t count) {
  constexpr std::size_t cacheLine = 16, most = 1024;
  for (std::size_t i = 0; i < std::min(count, most); i += cacheLine) {
#if defined(__x86_64__)
    if constexpr (forWriting) {
      asm volatile("prefetchw %0" : : "m"(samples[i]));  // Compilers leave it out unless told of the processor.
      continue;
    }
#endif
    __builtin_prefetch(samples + i, forWriting, 2);
  }
}

}  // namespace trimpot
