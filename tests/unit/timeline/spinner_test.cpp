#include "platform/spinner.h"

#include <gtest/gtest.h>

namespace trimpot {
namespace {

TEST(Spinner, TriesSeldomWhereItFailsAndOftenAgainWhereItPays) {
  Spinner spinner;
  const auto triesIn = [&](int waits, bool isDone) {
    int tries = 0;
    for (int i = 0; i < waits; ++i) {
      bool hasLooked = false;
      const auto look = [&] {
        hasLooked = true;
        return isDone;
      };
      const bool hasSucceeded = spinner.until(look, 1e-6);
      EXPECT_EQ(hasSucceeded, hasLooked && isDone);
      tries += hasLooked ? 1 : 0;
    }
    return tries;
  };
  EXPECT_LT(triesIn(1000, false), 30);
  EXPECT_GT(triesIn(1000, true), 900);
}

}  // namespace
}  // namespace trimpot
