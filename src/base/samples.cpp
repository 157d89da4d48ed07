#include "base/samples.h"

#include <bit>
#include <cstdint>

// Each loop is also compiled for AVX2, and the loader chooses. A sanitizer is not yet running at that time.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define TRIMPOT_WIDE_LOOP [[gnu::target_clones("avx2", "default")]]
#else
#define TRIMPOT_WIDE_LOOP
#endif

namespace trimpot {
namespace {

// They work on the bits, so that the compiler vectorises them. Magnitudes have the order of their bits.
constexpr std::uint32_t magnitudeBits = 0x7fffffff, exponentBits = 0x7f800000, lowestExponentBit = 0x00800000;

// The sign bit is set for an exponent of all ones.
std::uint32_t carryOf(float sample) {
  return (std::bit_cast<std::uint32_t>(sample) & exponentBits) + lowestExponentBit;
}

TRIMPOT_WIDE_LOOP std::uint32_t carriesOf(const float* samples, std::size_t count) {
  std::uint32_t carries = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) carries |= carryOf(samples[i]);
  return carries;
}

TRIMPOT_WIDE_LOOP std::uint32_t copyWithCarries(const float* __restrict from, float* __restrict to, std::size_t count) {
  std::uint32_t carries = 0;
  for (std::size_t i = 0; i < count; ++i) carries |= carryOf(to[i] = from[i]);
  return carries;
}

TRIMPOT_WIDE_LOOP std::int32_t largestMagnitude(const float* samples, std::size_t count) {
  std::int32_t largest = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i)
    largest = std::max(largest, static_cast<std::int32_t>(std::bit_cast<std::uint32_t>(samples[i]) & magnitudeBits));
  return largest;
}

}  // namespace

bool isAllFinite(std::span<const float> samples) { return carriesOf(samples.data(), samples.size()) >> 31 == 0; }

bool copyIfFinite(std::span<const float> samples, float* to) {
  return copyWithCarries(samples.data(), to, samples.size()) >> 31 == 0;
}

float peakOf(std::span<const float> samples) {
  return std::bit_cast<float>(largestMagnitude(samples.data(), samples.size()));
}

}  // namespace trimpot
