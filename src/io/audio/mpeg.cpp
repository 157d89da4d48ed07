#include "io/audio/mpeg.h"

#include <array>

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/audio/fields.h"

namespace trimpot::mpeg {
namespace {

struct Frame {
  std::size_t size = 0;  // 0 if there is no frame.
  std::uint64_t stream = 0;
  unsigned layer = 0;
  std::size_t xingAt = 0;     // 0 unless this frame is a Xing header, which holds no sound.
  bool leadsFile = false;     // It is a Xing or a VBRI header.
  bool needsEarlier = false;  // Some of its bits are in the frames before it.
};

unsigned kilobitsOf(bool isVersion1, unsigned layer, unsigned index) {
  using Row = std::array<unsigned, 15>;
  static constexpr Row layer2{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384};
  static constexpr Row layer3{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320};
  static constexpr Row lowRateLayer1{0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256};
  static constexpr Row lowRate{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160};
  if (!isVersion1) return (layer == 1 ? lowRateLayer1 : lowRate).at(index);
  return layer == 1 ? 32 * index : (layer == 2 ? layer2 : layer3).at(index);
}

Frame frameAt(std::string_view bytes) {
  if (bytes.size() < 4 || bytes[0] != '\xff') return {};
  const auto header = static_cast<unsigned>(bigField(bytes, 0));
  const unsigned version = header >> 19 & 3, layer = 4 - (header >> 17 & 3), bitrate = header >> 12 & 15,
                 rateIndex = header >> 10 & 3, padding = header >> 9 & 1;
  if (header >> 21 != 0x7ff || version == 1 || layer == 4 || bitrate % 15 == 0 || rateIndex == 3) return {};
  const bool isVersion1 = version == 3, isMono = (header >> 6 & 3) == 3;
  const unsigned rate = std::array{44100U, 48000U, 32000U}.at(rateIndex) / (isVersion1 ? 1 : version == 2 ? 2 : 4);
  const unsigned bits = 1000 * kilobitsOf(isVersion1, layer, bitrate);
  const unsigned size =
      layer == 1 ? (12 * bits / rate + padding) * 4 : (layer == 3 && !isVersion1 ? 72 : 144) * bits / rate + padding;
  Frame frame{size, (header & 0xfffe0c00) | (isMono ? 1U : 0U), layer};
  if (layer != 3) return frame;
  const std::size_t afterSideInfo = 4 + (isVersion1 ? (isMono ? 17 : 32) : (isMono ? 9 : 17));
  if (hasAt(bytes, afterSideInfo, "Xing") || hasAt(bytes, afterSideInfo, "Info")) frame.xingAt = afterSideInfo;
  frame.leadsFile = frame.xingAt != 0 || hasAt(bytes, 36, "VBRI");
  const bool hasChecksum = (header >> 16 & 1) == 0;
  frame.needsEarlier = bigField(bytes, hasChecksum ? 6 : 4, 2) >> (isVersion1 ? 7 : 8) != 0;
  return frame;
}

bool followsFrames(std::string_view bytes) {
  return bytes.empty() || bytes.starts_with("TAG") || startsPartOrTag(bytes);
}

bool startsRun(std::string_view bytes, int frames) {
  const auto stream = frameAt(bytes).stream;
  for (int i = 0; i < frames; ++i) {
    const Frame frame = frameAt(bytes);
    if (frame.size == 0 || frame.stream != stream) return i > 0 && (followsFrames(bytes) || frame.leadsFile);
    if (frame.size > bytes.size()) return i > 0;
    bytes.remove_prefix(frame.size);
  }
  return true;
}

// A file that was cut inside a frame may have another joined to it there.
bool isInterrupted(std::string_view bytes, const Frame& frame) {
  const auto next = bytes.substr(frame.size);
  if (frameAt(next).size > 0 || followsFrames(next)) return false;
  for (std::size_t at = 1; at < frame.size; ++at) {
    if (startsPartOrTag(bytes.substr(at)) || resumes(bytes.substr(at))) return true;
  }
  return false;
}

bool continuesLastPart(const Frame& frame, const Survey& survey) {
  if (survey.parts.empty() || frame.leadsFile) return false;
  const auto& [stream, frames, stated] = survey.parts.back().mpeg;
  return stream == frame.stream && (stated == 0 || frames != stated || frame.needsEarlier);
}

}  // namespace

// Quiet PCM often spells the header of layer 1.
bool resumes(std::string_view bytes) { return frameAt(bytes).layer > 1 && startsRun(bytes, 4); }

bool survey(ByteReader& input, Survey& survey) {
  const Frame first = frameAt(input.peek(lookahead));
  if (first.size == 0) return false;
  const bool continues = continuesLastPart(first, survey);
  if (!continues && !startsRun(input.peek(lookahead), first.leadsFile ? 2 : 3)) return false;
  const auto entry = input.position();
  AudioPart& part = continues ? survey.parts.back() : survey.addPart(AudioPart::Kind::mpeg, input.name());
  auto& [stream, frames, stated] = part.mpeg;
  auto& [head, extents] = part.bytes;
  stream = first.stream;
  if (first.leadsFile) {
    head = input.peek(first.size);
    input.skip(first.size);
    if (first.xingAt != 0 && (bigField(head, first.xingAt + 4) & 1) != 0) stated = bigField(head, first.xingAt + 8);
  }

  const auto start = input.position(), framesBefore = frames;
  std::uint64_t size = 0;
  while (true) {
    const auto bytes = input.peek(lookahead);
    const Frame frame = frameAt(bytes);
    if (frame.size == 0 || !continuesLastPart(frame, survey)) break;
    if (frame.size > bytes.size()) {
      part.isDamaged = true;
      input.skip(bytes.size());
      break;
    }
    if (isInterrupted(bytes, frame)) break;
    size += input.skip(frame.size);
    ++frames;
  }
  if (size > 0) extents.push_back({start, size});
  if (extents.size() > limits::joinedAudioFiles)
    fail("{}: it is damaged in more than {} places. Convert it to WAV with a tool that can mend it", input.name(),
         limits::joinedAudioFiles);

  // The decoder stops at the header's count.
  if (const auto xingAt = frameAt(head).xingAt;
      frames > stated && xingAt != 0 && (bigField(head, xingAt + 4) & 1) != 0) {
    setField(head, xingAt + 8, bigBytes(frames));
    if (stated > 0 && framesBefore <= stated && survey.warn) survey.warn(longerThanStated(input.name()));
  }
  if (input.position() == entry && !continues) survey.parts.pop_back();
  return input.position() > entry;
}

}  // namespace trimpot::mpeg
