#include "io/audio/vorbis_comment.h"

#include <utility>

#include "base/text.h"
#include "io/audio/fields.h"
#include "io/base64.h"

namespace trimpot::vorbis {
namespace {

constexpr std::string_view pictureKey = "METADATA_BLOCK_PICTURE";

// Takes a length, and that many bytes, off the front.
std::string_view takeCounted(std::string_view& bytes, decltype(bigField) lengthOf) {
  const auto field = slice(bytes, 4, lengthOf(bytes, 0, 4));
  bytes = slice(bytes, 4 + field.size());
  return field;
}

}  // namespace

void readComments(std::string_view bytes, AudioMetadata& metadata) {
  takeCounted(bytes, littleField);  // The encoder's name
  auto count = littleField(bytes, 0);
  for (bytes = slice(bytes, 4); count > 0 && !bytes.empty(); --count) {
    const auto comment = takeCounted(bytes, littleField);
    const auto key = comment.substr(0, comment.find('=')), value = slice(comment, key.size() + 1);
    if (fold(key) == fold(pictureKey)) {
      readPicture(fromBase64(value), metadata);
    } else {
      metadata.addTag(key, value);
    }
  }
}

std::string writeComments(AudioMetadata& metadata) {
  timecodeToTag(metadata);
  loopToTags(metadata);
  markersToTags(metadata);
  for (const auto& picture : std::exchange(metadata.pictures, {}))
    metadata.tags.push_back({std::string(pictureKey), toBase64(writePicture(picture))});
  if (metadata.tags.empty()) return {};
  auto bytes = littleBytes(7) + "trimpot" + littleBytes(metadata.tags.size());
  for (const auto& [key, value] : std::exchange(metadata.tags, {}))
    bytes += littleBytes(key.size() + 1 + value.size()) + key + '=' + value;
  return bytes;
}

void readPicture(std::string_view block, AudioMetadata& metadata) {
  AudioMetadata::Picture picture{static_cast<std::uint32_t>(bigField(block, 0))};
  auto rest = slice(block, 4);
  picture.mediaType = untilZero(takeCounted(rest, bigField));
  picture.description = validUtf8(untilZero(takeCounted(rest, bigField)));
  rest = slice(rest, 16);  // Its size and colours, which the image tells too
  picture.bytes = takeCounted(rest, bigField);
  metadata.add(metadata.pictures, std::move(picture), block.size());
}

std::string writePicture(const AudioMetadata::Picture& picture) {
  const auto counted = [](const std::string& bytes) { return bigBytes(bytes.size()) + bytes; };
  return bigBytes(picture.role) + counted(picture.mediaType) + counted(picture.description) + std::string(16, 0) +
         counted(picture.bytes);
}

}  // namespace trimpot::vorbis
