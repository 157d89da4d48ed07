#pragma once

#include <cstddef>

/// The loop of both plugins, so that they differ only in what is around it.
inline void scale(const float* input, float* output, std::size_t frames, float factor) {
  for (std::size_t i = 0; i < frames; ++i) output[i] = input[i] * factor;
}
