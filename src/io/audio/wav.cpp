#include "io/audio/wav.h"

#include "base/input_limits.h"
#include "io/audio/pcm.h"
#include "io/bytes.h"
#include "io/input_file.h"

namespace trimpot::wav {
namespace {

using std::uint16_t, std::uint32_t, std::uint64_t;

constexpr uint16_t integerTag = 1, floatTag = 3, extensibleTag = 0xfffe;
constexpr uint32_t unknown = 0xffffffff;
constexpr std::size_t longestHeader = 16 * limits::megabyte;

std::optional<AudioFormat> formatOf(std::string_view chunk) {
  if (chunk.size() < 16) return {};
  auto tag = littleAt<uint16_t>(chunk, 0);
  uint32_t mask = 0;
  if (tag == extensibleTag && chunk.size() >= 40) {
    mask = littleAt<uint32_t>(chunk, 20);
    tag = littleAt<uint16_t>(chunk, 24);
  }
  const auto rate = littleAt<std::int32_t>(chunk, 4);
  const std::size_t bytes = (littleAt<uint16_t>(chunk, 14) + 7) / 8;
  using enum SampleFormat;
  for (const auto samples : {int8, int16, int24, int32, float32, float64}) {
    const AudioFormat format{littleAt<uint16_t>(chunk, 2), rate, samples, mask};
    if (tag != (isFloat(samples) ? floatTag : integerTag) || bytes != bytesOf(samples)) continue;
    if (frameBytesOf(format) == littleAt<uint16_t>(chunk, 12)) return format;
  }
  return {};
}

// For a length they cannot know, ffmpeg writes 4 GB less a byte, sox a little under 2 GB and arecord 2 GB.
bool isPlaceholder(uint64_t size) {
  return (size >= 0x7fff0000 && size <= 0x80000100) || (size >= 0xffff0000 && size <= unknown) || size >= INT64_MAX;
}

}  // namespace

std::optional<Layout> readHeader(const Descriptor& input, std::optional<uint64_t> size, std::string& taken,
                                 const std::string& name) {
  const auto take = [&](std::size_t count) {
    return taken.size() + count <= longestHeader && readMore(input, taken, count, name);
  };
  if (!take(12) || !taken.ends_with("WAVE")) return {};
  if (!taken.starts_with("RIFF") && !taken.starts_with("RF64") && !taken.starts_with("BW64")) return {};
  uint64_t riffBytes = littleAt<uint32_t>(taken, 4);
  std::optional<uint64_t> longDataBytes;
  std::optional<AudioFormat> format;
  while (take(8)) {
    const auto start = taken.size();
    const auto id = taken.substr(start - 8, 4);
    uint64_t bytes = littleAt<uint32_t>(taken, start - 4);
    if (id == "data") {
      if (!format) return {};
      if (bytes == unknown) bytes = longDataBytes.value_or(bytes);
      // An empty file may have chunks after its samples, which are then counted in the whole.
      const bool isOpen = bytes == 0 ? riffBytes + 8 <= start || isPlaceholder(riffBytes) : isPlaceholder(bytes);
      return Layout{*format, isOpen && size != riffBytes + 8 ? std::nullopt : std::optional(bytes)};
    }
    if (!take(bytes + bytes % 2)) return {};
    const auto chunk = std::string_view(taken).substr(start, bytes);
    if (id == "fmt ") format = formatOf(chunk);
    if (id == "ds64" && bytes >= 16) {
      riffBytes = littleAt<uint64_t>(chunk, 0);
      longDataBytes = littleAt<uint64_t>(chunk, 8);
    }
  }
  return {};
}

std::string header(const Layout& layout) {
  const auto& format = layout.format;
  const bool floats = isFloat(format.samples);
  const auto frameBytes = frameBytesOf(format);
  const auto dataBytes = layout.dataBytes.value_or(0);
  // Python's wave module refuses the extensible tag before 3.12, so it is used only where the mask says something.
  const bool isExtensible = format.mask != 0 && format.mask != 0x3 && format.mask != 0x4;
  const uint32_t formatBytes = isExtensible ? 40 : floats ? 18 : 16;
  const uint16_t tag = floats ? floatTag : integerTag;
  const uint64_t riffBytes = 56 + formatBytes + (floats ? 12 : 0) + dataBytes + dataBytes % 2;
  const bool isLong = riffBytes >= unknown;
  const auto field = [&](uint64_t size) { return isLong || !layout.dataBytes ? unknown : static_cast<uint32_t>(size); };

  std::string bytes = isLong ? "RF64" : "RIFF";
  appendLittle<uint32_t>(bytes, field(riffBytes));
  bytes += isLong ? "WAVEds64" : "WAVEJUNK";
  appendLittle<uint32_t>(bytes, 28);
  for (const auto size : {riffBytes, dataBytes, dataBytes / frameBytes})
    appendLittle<uint64_t>(bytes, isLong ? size : 0);
  appendLittle<uint32_t>(bytes, 0);

  bytes += "fmt ";
  appendLittle<uint32_t>(bytes, formatBytes);
  appendLittle<uint16_t>(bytes, isExtensible ? extensibleTag : tag);
  appendLittle<uint16_t>(bytes, format.channels);
  appendLittle<uint32_t>(bytes, format.rate);
  appendLittle<uint32_t>(bytes, format.rate * frameBytes);
  appendLittle<uint16_t>(bytes, frameBytes);
  appendLittle<uint16_t>(bytes, 8 * bytesOf(format.samples));
  if (formatBytes > 16) appendLittle<uint16_t>(bytes, formatBytes - 18);
  if (isExtensible) {
    appendLittle<uint16_t>(bytes, 8 * bytesOf(format.samples));
    appendLittle<uint32_t>(bytes, format.mask);
    appendLittle<uint16_t>(bytes, tag);
    bytes.append("\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71", 14);
  }
  if (floats) {
    bytes += "fact";
    appendLittle<uint32_t>(bytes, 4);
    appendLittle<uint32_t>(bytes, field(dataBytes / frameBytes));
  }
  bytes += "data";
  appendLittle<uint32_t>(bytes, field(dataBytes));
  return bytes;
}

}  // namespace trimpot::wav
