#include "platform/spinner.h"

#include <gtest/gtest.h>

namespace trimpot {
namespace {

TEST(Spinner, TriesSeldomWhereItFailsAndOftenAgainWhereItPays) {
  Spinner spinner;
  const auto triesIn = [&](int waits, bool isDone) {
    int tries = 0;
    for (int i = 0; i < waits; ++i) {
      int looks = 0;  // The first is no try: it costs no waiting.
      const bool hasSucceeded = spinner.until([&] { return ++looks > 1 && isDone; }, 1e-6);
      EXPECT_EQ(hasSucceeded, looks > 1 && isDone);
      tries += looks > 1 ? 1 : 0;
    }
    return tries;
  };
  EXPECT_LT(triesIn(1000, false), 30);
  EXPECT_GT(triesIn(1000, true), 900);
}

}  // namespace
}  // namespace trimpot
