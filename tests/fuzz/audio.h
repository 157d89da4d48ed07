#pragma once

#include "fuzz/fuzz.h"
#include "io/audio/survey.h"

namespace trimpot {

inline ByteReader fileOf(std::string_view bytes) {
  auto file = scratchFile("input");
  require(writeAt(file.get(), bytes, 0) == 0);
  return {std::move(file), "input"};
}

}  // namespace trimpot
