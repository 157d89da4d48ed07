#include "io/audio/wav.h"

#include "io/audio/pcm.h"
#include "io/bytes.h"

namespace trimpot::wav {

using std::uint16_t, std::uint32_t, std::uint64_t;

std::string header(const Layout& layout, std::string_view chunks) {
  const auto& format = layout.format;
  const bool floats = isFloat(format.samples);
  const auto frameBytes = frameBytesOf(format);
  const auto dataBytes = layout.dataBytes.value_or(0);
  // Python's wave module refuses the extensible tag before 3.12, so it is used only where the mask says something.
  const bool isExtensible = format.mask != 0 && format.mask != 0x3 && format.mask != 0x4;
  const uint32_t formatBytes = isExtensible ? 40 : floats ? 18 : 16;
  const uint16_t tag = floats ? floatTag : integerTag;
  const uint64_t riffBytes = 56 + formatBytes + (floats ? 12 : 0) + chunks.size() + dataBytes + dataBytes % 2;
  const bool isLong = riffBytes >= unknownSize;
  const auto field = [&](uint64_t size) {
    return isLong || !layout.dataBytes ? unknownSize : static_cast<uint32_t>(size);
  };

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
  bytes += chunks;
  bytes += "data";
  appendLittle<uint32_t>(bytes, field(dataBytes));
  return bytes;
}

}  // namespace trimpot::wav
