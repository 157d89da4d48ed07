#include "base/samples.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <utility>
#include <vector>

namespace trimpot {
namespace {

// Every length up to a few vectors, and every place in it, since a loop's head and tail take other ways.
TEST(Samples, OneOddSampleIsFoundAnywhere) {
  std::mt19937 random(1);
  for (std::size_t count = 1; count < 80; ++count) {
    std::vector<float> samples(count), copy(count);
    std::ranges::generate(samples, [&] { return std::uniform_real_distribution<float>(-1, 1)(random); });
    for (float& sample : samples) {
      const float kept = std::exchange(sample, -std::numeric_limits<float>::max());
      EXPECT_EQ(peakOf(samples), -sample);
      EXPECT_TRUE(isAllFinite(samples));
      EXPECT_TRUE(copyIfFinite(samples, copy.data()));
      EXPECT_EQ(copy, samples);
      for (const float odd : {NAN, INFINITY, -INFINITY}) {
        sample = odd;
        EXPECT_FALSE(isAllFinite(samples));
        EXPECT_FALSE(copyIfFinite(samples, copy.data()));
      }
      sample = kept;
    }
  }
}

}  // namespace
}  // namespace trimpot
