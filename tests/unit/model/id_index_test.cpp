#include "model/id_index.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace trimpot {
namespace {

TEST(IdIndex, FindsWhatASearchFinds) {
  std::mt19937 random(1);
  for (std::size_t count = 0; count < 70; ++count) {
    // Few enough for twins and for gaps, and with nothing but their high bits apart.
    const auto anyId = [&] { return ParamId{static_cast<std::uint32_t>(random() % 100 << count % 26)}; };
    std::vector<Parameter> parameters(count);
    for (Parameter& parameter : parameters) parameter.id = anyId();
    const IdIndex index(parameters);
    for (int i = 0; i < 300; ++i) {
      const ParamId id = anyId();
      EXPECT_EQ(index.find(id).value_or(count), std::ranges::find(parameters, id, &Parameter::id) - parameters.begin());
    }
  }
}

}  // namespace
}  // namespace trimpot
