#include "io/audio/flac.h"

#include <utility>

#include "base/fail.h"
#include "io/audio/fields.h"
#include "io/audio/id3.h"
#include "io/audio/speakers.h"
#include "io/audio/vorbis_comment.h"

namespace trimpot::flac {
namespace {

constexpr unsigned paddingBlock = 1, applicationBlock = 2, commentBlock = 4, cueSheetBlock = 5, pictureBlock = 6;
constexpr unsigned lastBlockFlag = 0x80;
constexpr std::size_t headSize = 42;  // The mark and the block that describes the stream.
constexpr std::size_t lengthAt = 21;  // Of 36 bits.

// Frames do not state their size, so they end only where another file starts.
void skipFrames(ByteReader& input) {
  for (input.skipTo("fLaC"); !input.hasEnded() && !starts(input.peek(8)); input.skipTo("fLaC")) input.skip(1);
}

}  // namespace

bool starts(std::string_view bytes) {
  return bytes.starts_with("fLaC") && (bigField(bytes, 4) & 0x7fffffff) == headSize - 8;
}

bool survey(ByteReader& input, Survey& survey) {
  std::string head(input.peek(headSize));
  if (head.size() < headSize) return false;
  AudioPart& part = survey.addPart(AudioPart::Kind::flac, input.name());
  AudioMetadata& metadata = survey.metadataOfPart();
  input.skip(4);
  for (bool isLast = false; !isLast && !input.hasEnded();) {
    const auto type = byteField(input.peek(4), 0) & ~lastBlockFlag;
    const auto size = bigField(input.peek(4), 1, 3);
    isLast = byteField(input.peek(4), 0) >= lastBlockFlag;
    if (type == commentBlock) vorbis::readComments(slice(input.peek(4 + size), 4), metadata);
    if (type == pictureBlock) vorbis::readPicture(slice(input.peek(4 + size), 4), metadata);
    if (type == cueSheetBlock) metadata.leftOut.insert("the cue sheet");
    if (type == applicationBlock) metadata.leftOut.insert("other programs' FLAC blocks");
    input.skip(4 + size);
  }
  const auto start = input.position();
  skipFrames(input);
  auto end = input.position();
  if (auto tag = input.from(end - 128); end >= start + 128 && tag.peek(3) == "TAG" && id3::take(tag, metadata))
    end -= 128;

  // The decoder would stop at the stated length, so it is shown none.
  constexpr std::uint64_t lengthBits = (std::uint64_t{1} << 36) - 1;
  const auto field = bigField(head, lengthAt, 5);
  part.statedFrames = static_cast<Frames>(field & lengthBits);
  part.mask = impliedMask(static_cast<int>(byteField(head, 20) >> 1 & 7) + 1);
  setField(head, lengthAt, bigBytes(field & ~lengthBits, 5));
  head[4] = static_cast<char>(lastBlockFlag);
  part.bytes = {std::move(head), {{start, end - start}}};
  return true;
}

std::string writeBlocks(AudioMetadata& metadata, AudioFormat format) {
  std::string blocks;
  const auto add = [&](unsigned type, const std::string& body) {
    if (body.size() >= 1 << 24) {
      metadata.leftOut.insert("metadata past 16 MB");
    } else if (!body.empty()) {
      blocks += bigBytes(type, 1) + bigBytes(body.size(), 3) + body;
    }
  };
  const auto pictures = std::exchange(metadata.pictures, {});
  if (format.mask != impliedMask(format.channels) && format.mask != 0 && format.mask != 0x3 && format.mask != 0x4)
    maskToTag(metadata, format.mask);
  add(commentBlock, vorbis::writeComments(metadata));
  for (const auto& picture : pictures) add(pictureBlock, vorbis::writePicture(picture));
  return blocks;
}

int insertBlocks(int descriptor, std::string_view blocks) {
  std::string head(headSize + 4, 0);
  if (const int error = readAt(descriptor, head, blocks.size()).error) return error;
  // The encoder's own comment block comes next, and a file may have only one. It becomes padding.
  const auto size = bigField(head, headSize + 1, 3);
  const auto padding = bigBytes((byteField(head, headSize) & lastBlockFlag) | paddingBlock, 1) + bigBytes(size, 3);
  return writeAt(descriptor, fmt::format("{}{}{}{}", head.substr(0, headSize), blocks, padding, std::string(size, 0)),
                 0);
}

}  // namespace trimpot::flac
