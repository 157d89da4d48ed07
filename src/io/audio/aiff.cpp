#include "io/audio/aiff.h"

#include <array>
#include <cmath>
#include <utility>

#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/fields.h"
#include "io/audio/id3.h"

namespace trimpot::aiff {
namespace {

using Loop = AudioMetadata::Loop;
using Marker = AudioMetadata::Marker;

struct TextChunk {
  std::string_view id, key;
};
constexpr auto textChunks =
    std::to_array<TextChunk>({{"NAME", "TITLE"}, {"AUTH", "ARTIST"}, {"(c) ", "COPYRIGHT"}, {"ANNO", "COMMENT"}});

constexpr std::uint64_t layoutIsMask = 1 << 16;
constexpr std::size_t shortestSound = 64;
constexpr std::size_t sustainLoopAt = 8, releaseLoopAt = 14;  // In `INST`.

// Core Audio's layouts, as far as they are in WAV's order.
std::uint32_t maskOf(std::string_view chunk) {
  if (bigField(chunk, 0) == layoutIsMask) return static_cast<std::uint32_t>(bigField(chunk, 4));
  switch (bigField(chunk, 0, 2)) {
    case 108:
      return 0x33;
    case 113:
      return 0x7;
    case 115:
      return 0x107;
    case 117:
      return 0x37;
    case 121:
      return 0x3f;
    default:
      return 0;
  }
}

void readMarkers(std::string_view chunk, AudioMetadata& metadata) {
  auto rest = slice(chunk, 2);
  for (auto count = bigField(chunk, 0, 2); count > 0 && rest.size() > 6; --count) {
    const auto name = slice(rest, 7, byteField(rest, 6));
    metadata.add(metadata.markers, {static_cast<std::uint32_t>(bigField(rest, 0, 2)),
                                    static_cast<Frames>(bigField(rest, 2)), 0, validUtf8(untilZero(name))});
    rest = slice(rest, 7 + (name.size() | 1));
  }
}

// A loop is a pair of markers.
void readInstrument(std::string_view chunk, AudioMetadata& metadata) {
  metadata.rootKey =
      std::clamp(byteField(chunk, 0) - static_cast<std::int8_t>(byteField(chunk, 1)) / 100.0, 0.0, 127.0);
  std::set<std::uint64_t> used;
  for (const auto at : {sustainLoopAt, releaseLoopAt}) {
    const auto mode = bigField(chunk, at, 2);
    const auto start = std::ranges::find(metadata.markers, bigField(chunk, at + 2, 2), &Marker::id);
    const auto end = std::ranges::find(metadata.markers, bigField(chunk, at + 4, 2), &Marker::id);
    if (mode == 0 || start == metadata.markers.end() || end == metadata.markers.end() || end->start <= start->start)
      continue;
    metadata.loops.push_back({start->start, end->start - start->start, mode == 2 ? Loop::alternating : Loop::forward});
    used.insert({start->id, end->id});
  }
  std::erase_if(metadata.markers, [&](const Marker& marker) { return used.contains(marker.id); });
}

void readChunk(const std::string& id, std::string_view bytes, AudioPart& part, AudioMetadata& metadata) {
  constexpr auto ofSamples = std::to_array<std::string_view>({"COMM", "FVER", "PEAK", "FLLR", "JUNK", "LGWV", "ovwf"});
  if (const auto text = std::ranges::find(textChunks, id, &TextChunk::id); text != textChunks.end()) {
    metadata.addTag(text->key, bytes);
  } else if (id == "ID3 " || id == "id3 ") {
    id3::read(bytes, metadata);
  } else if (id == "MARK") {
    readMarkers(bytes, metadata);
  } else if (id == "CHAN") {
    part.mask = maskOf(bytes);
    if (part.mask == 0 && bigField(bytes, 2, 2) > 2) metadata.leftOut.insert("the speakers' positions");
  } else if (std::ranges::count(ofSamples, id) == 0) {
    metadata.add(metadata.aiffChunks, {id, std::string(bytes)}, bytes.size());
  }
}

// `input` is at a chunk's header, which is counted.
std::uint64_t bytesToNextFile(const ByteReader& input) {
  auto ahead = input.from(input.position() + 8);
  for (ahead.skipTo("FORM"); !ahead.hasEnded() && !starts(ahead.peek(12)); ahead.skipTo("FORM")) ahead.skip(1);
  return ahead.position() - input.position();
}

std::string chunkOf(std::string_view id, std::string_view body) {
  return std::string(id).append(bigBytes(body.size())).append(body).append(body.size() % 2, 0);
}

// Takes up to two loops, and adds their ends to the markers.
std::string instrumentOf(AudioMetadata& metadata) {
  const auto kept = std::ranges::find(metadata.aiffChunks, "INST", &AudioMetadata::Chunk::id);
  const double key = std::exchange(metadata.rootKey, {}).value_or(60);
  auto bytes = bigBytes(std::llround(key), 1) + bigBytes(std::llround((std::round(key) - key) * 100), 1);
  bytes += kept != metadata.aiffChunks.end() && kept->bytes.size() >= 8 ? kept->bytes.substr(2, 6)
                                                                        : bigBytes(0x007f017f0000, 6);
  for (int i = 0; i < 2; ++i) {
    const auto loop =
        std::ranges::find_if(metadata.loops, [](const Loop& each) { return each.direction <= Loop::alternating; });
    if (loop == metadata.loops.end()) break;
    bytes += bigBytes(loop->direction + 1, 2) + bigBytes(metadata.markers.size() + 1, 2) +
             bigBytes(metadata.markers.size() + 2, 2);
    metadata.markers.push_back({0, loop->start, 0, "Loop start"});
    metadata.markers.push_back({0, loop->start + loop->length, 0, "Loop end"});
    metadata.loops.erase(loop);
  }
  bytes.resize(20);
  return bytes;
}

std::string markersOf(AudioMetadata& metadata) {
  auto bytes = bigBytes(metadata.markers.size(), 2);
  std::size_t count = 0;
  for (const Marker& marker : std::exchange(metadata.markers, {})) {
    if (marker.length > 0) metadata.leftOut.insert("the ends of regions");
    const auto name = marker.name.substr(0, 255);
    bytes += bigBytes(++count, 2) + bigBytes(marker.start) + bigBytes(name.size(), 1) + name;
    bytes.append(bytes.size() % 2, 0);
  }
  return bytes;
}

}  // namespace

bool starts(std::string_view bytes) {
  return bytes.starts_with("FORM") && (hasAt(bytes, 8, "AIFF") || hasAt(bytes, 8, "AIFC"));
}

bool survey(ByteReader& input, Survey& survey) {
  AudioPart& part = survey.addPart(AudioPart::Kind::aiff, input.name());
  AudioMetadata& metadata = survey.metadataOfPart();
  const auto start = input.position();
  std::string instrument;
  const auto formEnd = start + 8 + bigField(input.peek(8), 4);
  std::uint64_t samplesAt = 0, samplesEnd = 0;
  bool hasSamples = false;
  for (input.skip(12); input.rest() >= 8 && startsWithChunkId(input.peek(4)) && !startsPartOrTag(input.peek(32));) {
    const std::string id(input.peek(4));
    auto size = bigField(input.peek(8), 4);
    if (id == "SSND") {
      hasSamples = true;
      if (size < 8) size = bytesToNextFile(input) - 8;  // Written to a pipe
      samplesAt = input.position() + 8;
      samplesEnd = samplesAt - start < limits::audioMetadataBytes ? samplesAt + size : 0;
    } else if (hasSamples && size > input.rest() - 8) {
      break;
    } else if (size <= limits::audioMetadataBytes || metadata.hasRoom(0, size)) {
      readChunk(id, slice(input.peek(8 + size), 8), part, metadata);
      if (id == "INST") instrument = slice(input.peek(8 + size), 8, 20);
    }
    input.skip(8 + size);
    if (size % 2 != 0 && (!hasSamples || byteField(input.peek(1), 0) == 0)) input.skip(1);
  }
  if (!hasSamples) input.skip(input.rest());  // libsndfile knows more ways around a wrong size.
  if (!instrument.empty()) readInstrument(instrument, metadata);
  part.bytes.extents = {{start, input.position() - start}};
  if (input.position() == samplesEnd && input.rest() > 0 && input.position() + shortestSound < formEnd &&
      !startsPartOrTag(input.peek(32))) {
    // The size of the whole is right and that of the samples is not, so the decoder is shown a mended header.
    input.skip(formEnd - input.position());
    part.bytes = {std::string(input.from(start).peek(samplesAt - start)), {{samplesAt, input.position() - samplesAt}}};
    setField(part.bytes.head, samplesAt - start - 4, bigBytes(input.position() - samplesAt));
    if (survey.warn) survey.warn(longerThanStated(input.name()));
  }
  return true;
}

std::string writeChunks(AudioMetadata& metadata, AudioFormat format) {
  std::string bytes;
  if (format.mask != 0 && format.mask != 0x3 && format.mask != 0x4)
    bytes += chunkOf("CHAN", bigBytes(layoutIsMask) + bigBytes(format.mask) + bigBytes(0));
  for (const auto& [id, key] : textChunks) {
    // Other scripts, and long texts, are safe only in the ID3 tag.
    if (const auto text = metadata.tag(key); !text.empty() && text.size() < 1024 && isPlainText(text))
      bytes += chunkOf(id, text);
  }
  const auto instrument = metadata.rootKey || !metadata.loops.empty() ? chunkOf("INST", instrumentOf(metadata)) : "";
  if (!metadata.markers.empty()) bytes += chunkOf("MARK", markersOf(metadata));
  bytes += instrument;
  for (const auto& [id, body] : std::exchange(metadata.aiffChunks, {})) {
    if (id != "INST") bytes += chunkOf(id, body);
  }
  timecodeToTag(metadata);
  if (const auto tag = id3::write(metadata); !tag.empty()) bytes += chunkOf("ID3 ", tag);
  return bytes;
}

// libsndfile counts the padding byte, and what is left of the PEAK chunk that it first wrote, as samples of a short
// file.
int complete(int descriptor, std::uint64_t dataBytes, std::size_t frameBytes, std::string_view chunks) {
  std::string header(128, 0);
  if (const int error = readAt(descriptor, header, 0).error) return error;
  const auto common = header.find("COMM"), sound = header.find("SSND");
  header.resize(sound + 16);
  const auto size = header.size() + dataBytes + dataBytes % 2;
  setField(header, 4, bigBytes(size + chunks.size() - 8));
  setField(header, common + 10, bigBytes(dataBytes / frameBytes));
  setField(header, sound + 4, bigBytes(dataBytes + 8));
  if (const int error = truncateAt(descriptor, size)) return error;
  if (const int error = writeAt(descriptor, chunks, size)) return error;
  return writeAt(descriptor, header, 0);
}

}  // namespace trimpot::aiff
