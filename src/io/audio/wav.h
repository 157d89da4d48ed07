#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/audio_stream.h"
#include "platform/descriptor.h"

/// The header of uncompressed WAV and RF64. libsndfile can neither write it to a pipe nor read all the ways in which
/// streams leave their length open.
namespace trimpot::wav {

struct Layout {
  AudioFormat format;
  std::optional<std::uint64_t> dataBytes;  ///< Nothing if the samples go on until the input ends.
};

/// Reads up to the first sample. Gives nothing for any other kind of file. All that was read is left in `taken`.
/// `size` is that of the whole input, where it is known.
std::optional<Layout> readHeader(const Descriptor& input, std::optional<std::uint64_t> size, std::string& taken,
                                 const std::string& name);

/// As long for one `dataBytes` as for any other, so that it can be mended in place. Past 4 GB it is RF64.
std::string header(const Layout& layout);

}  // namespace trimpot::wav
