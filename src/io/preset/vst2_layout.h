// The layout of .fxp and .fxb files. Their numbers are big-endian.
#pragma once

#include "io/audio/fields.h"

namespace trimpot::vst2 {

constexpr std::string_view magic = "CcnK";
constexpr std::size_t typeAt = 8, versionAt = 12, codeAt = 16, countAt = 24, nameAt = 28, nameBytes = 28;
constexpr std::size_t currentProgramAt = 28, programHeaderBytes = 56, bankHeaderBytes = 156;

/// Where the plugin's own chunk starts, after four bytes of length; 0 if the bytes are no file with a chunk.
inline std::size_t chunkOffset(std::string_view bytes) {
  if (!bytes.starts_with(magic)) return 0;
  return hasAt(bytes, typeAt, "FPCh") ? programHeaderBytes + 4 : hasAt(bytes, typeAt, "FBCh") ? bankHeaderBytes + 4 : 0;
}

}  // namespace trimpot::vst2
