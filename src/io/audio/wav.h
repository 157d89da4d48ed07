#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/audio_stream.h"

/// Uncompressed WAV and RF64. libsndfile can neither write them to a pipe nor read all the ways in which streams leave
/// their length open.
namespace trimpot::wav {

constexpr std::uint16_t integerTag = 1, floatTag = 3, extensibleTag = 0xfffe;
constexpr std::uint32_t unknownSize = 0xffffffff;

struct Layout {
  AudioFormat format;
  std::optional<std::uint64_t> dataBytes;  ///< Nothing if the samples go on until the input ends.
};

/// As long for one `dataBytes` as for any other, so that it can be mended in place. Past 4 GB it is RF64. `chunks` go
/// before the samples, where a reader of a pipe finds them in time.
std::string header(const Layout& layout, std::string_view chunks = {});

}  // namespace trimpot::wav
