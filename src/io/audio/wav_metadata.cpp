#include "io/audio/wav_metadata.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "base/text.h"
#include "io/audio/fields.h"
#include "io/audio/id3.h"

namespace trimpot::wav {
namespace {

using Chunk = AudioMetadata::Chunk;

struct InfoField {
  std::string_view id, key;
};
constexpr auto infoFields = std::to_array<InfoField>({
    {"INAM", "TITLE"},
    {"IART", "ARTIST"},
    {"IPRD", "ALBUM"},
    {"ICMT", "COMMENT"},
    {"ICRD", "DATE"},
    {"IGNR", "GENRE"},
    {"ISFT", "ENCODER"},
    {"ITRK", "TRACKNUMBER"},
    {"IPRT", "TRACKNUMBER"},
    {"IENG", "ENGINEER"},
    {"ICOP", "COPYRIGHT"},
    {"ISBJ", "SUBJECT"},
    {"IKEY", "KEYWORDS"},
    {"ISRC", "SOURCE"},
    {"ILNG", "LANGUAGE"},
    {"ITCH", "ENCODED_BY"},
});

// The layout of Broadcast WAV's `bext`.
struct BextField {
  std::size_t at, size;
  std::string_view key;
};
constexpr std::size_t bextTimeAt = 338, bextVersionAt = 346, bextLoudnessAt = 412, bextSize = 602;
constexpr auto bextFields = std::to_array<BextField>({{0, 256, "DESCRIPTION"},
                                                      {256, 32, "ORIGINATOR"},
                                                      {288, 32, "ORIGINATOR_REFERENCE"},
                                                      {320, 10, "ORIGINATION_DATE"},
                                                      {330, 8, "ORIGINATION_TIME"}});

// Of `cue ` and `smpl`.
constexpr std::size_t entrySize = 24, firstCueAt = 4, firstLoopAt = 36;

std::string chunkBytes(std::string_view id, std::string_view body) {
  return fmt::format("{}{}{}{}", id, littleBytes(body.size()), body, std::string(body.size() % 2, 0));
}

// `visit` gets the id of each chunk in a `LIST`, its bytes and where they are.
template <class Visit>
void forEachInList(std::string_view list, Visit visit) {
  for (std::uint64_t at = 4; at + 8 <= list.size();) {
    const auto size = littleField(list, at + 4);
    visit(list.substr(at, 4), slice(list, at + 8, size), at + 8);
    at += 8 + size;
    if (size % 2 != 0 && byteField(list, at) == 0) ++at;  // Not every program pads.
  }
}

template <class Visit>
void forEachEntry(const Chunk& chunk, Visit visit) {
  const bool isCue = chunk.id == "cue ";
  auto count = littleField(chunk.bytes, isCue ? 0 : 28);
  for (auto at = isCue ? firstCueAt : firstLoopAt; count > 0 && at + entrySize <= chunk.bytes.size();
       at += entrySize, --count)
    visit(at);
}

bool isList(const Chunk& chunk, std::string_view kind) { return chunk.id == "LIST" && chunk.bytes.starts_with(kind); }

void readChunk(const Chunk& chunk, AudioMetadata& metadata) {
  const std::string_view bytes = chunk.bytes;
  const auto framesAt = [&](std::size_t at) { return static_cast<Frames>(littleField(bytes, at)); };
  if (chunk.id == "bext" && bytes.size() >= bextVersionAt) {
    for (const auto& [at, size, key] : bextFields) metadata.addTag(key, bytes.substr(at, size));
    metadata.addTag("CODING_HISTORY", slice(bytes, bextSize));
    metadata.timecode = static_cast<Frames>(littleField(bytes, bextTimeAt, 8) & INT64_MAX);
  } else if (chunk.id == "cue ") {
    forEachEntry(chunk, [&](std::size_t at) {
      metadata.add(metadata.markers, {static_cast<std::uint32_t>(framesAt(at)), framesAt(at + 20)});
    });
  } else if (chunk.id == "smpl" && bytes.size() >= firstLoopAt) {
    metadata.rootKey = std::min<double>(framesAt(12), 127) + std::ldexp(framesAt(16), -32);
    forEachEntry(chunk, [&](std::size_t at) {
      const auto start = framesAt(at + 8), last = std::max(start, framesAt(at + 12));
      metadata.add(metadata.loops, {start, last + 1 - start, static_cast<std::uint32_t>(framesAt(at + 4))});
    });
  } else if (isList(chunk, "INFO")) {
    forEachInList(bytes, [&](std::string_view id, std::string_view text, std::size_t) {
      const auto known = std::ranges::find(infoFields, id, &InfoField::id);
      metadata.addTag(known == infoFields.end() ? id : known->key, text);
    });
  }
}

void readLabels(AudioMetadata& metadata) {
  std::map<std::uint64_t, AudioMetadata::Marker*> markers;
  for (auto& marker : metadata.markers) markers[marker.id] = &marker;
  for (const Chunk& chunk : metadata.wavChunks) {
    if (!isList(chunk, "adtl")) continue;
    forEachInList(chunk.bytes, [&](std::string_view id, std::string_view body, std::size_t) {
      const auto found = markers.find(littleField(body, 0));
      if (found == markers.end()) return;
      auto& marker = *found->second;
      if (id == "labl" || (id == "note" && marker.name.empty())) marker.name = validUtf8(untilZero(slice(body, 4)));
      if (id == "ltxt") marker.length = static_cast<Frames>(littleField(body, 4));
    });
  }
}

void setElement(std::string& xml, std::string_view name, std::uint64_t number) {
  const auto tag = xml.find(fmt::format("<{}>", name));
  if (tag == std::string::npos) return;
  const auto start = tag + name.size() + 2;
  if (const auto end = xml.find('<', start); end != std::string::npos)
    xml.replace(start, end - start, std::to_string(number));
}

std::string nanosecondsPerFrame(int rate) { return littleBytes(std::llround(1e9 / rate)); }

// `metadata` is at the new rate already.
void convertPlaces(Chunk& chunk, const AudioMetadata& metadata, int from) {
  auto& bytes = chunk.bytes;
  // A loop's end is its last frame, so it is the one after it that is converted.
  const auto convert = [&](std::size_t at, Frames after = 0) {
    const auto frames = framesAtRate(static_cast<Frames>(littleField(bytes, at)) + after, from, metadata.rate) - after;
    setField(bytes, at, littleBytes(std::clamp<Frames>(frames, 0, UINT32_MAX)));
  };
  const auto timecode = static_cast<std::uint64_t>(metadata.timecode.value_or(0));
  if (chunk.id == "bext") {
    setField(bytes, bextTimeAt, littleBytes(timecode, 8));
  } else if (chunk.id == "cue ") {
    forEachEntry(chunk, [&](std::size_t at) {
      convert(at + 4);
      convert(at + 20);
    });
  } else if (chunk.id == "smpl") {
    setField(bytes, 8, nanosecondsPerFrame(metadata.rate));
    forEachEntry(chunk, [&](std::size_t at) {
      convert(at + 8);
      convert(at + 12, 1);
    });
  } else if (isList(chunk, "adtl")) {
    forEachInList(bytes, [&](std::string_view id, std::string_view body, std::size_t at) {
      if (id == "ltxt" && body.size() >= 8) convert(at + 4);
    });
  } else if (chunk.id == "cart") {
    for (std::size_t timer = 0; timer < 8; ++timer) convert(688 + 8 * timer);
  } else if (chunk.id == "iXML") {
    setElement(bytes, "FILE_SAMPLE_RATE", metadata.rate);
    if (!metadata.timecode) return;
    setElement(bytes, "TIMESTAMP_SAMPLE_RATE", metadata.rate);
    for (const auto* name : {"BWF_TIME_REFERENCE_LOW", "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO"})
      setElement(bytes, name, timecode & UINT32_MAX);
    for (const auto* name : {"BWF_TIME_REFERENCE_HIGH", "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI"})
      setElement(bytes, name, timecode >> 32);
  }
}

// The loudness was measured on the old samples. 0x7fff stands for a value that is not known.
void forgetLoudness(std::string& bext) {
  if (littleField(bext, bextVersionAt, 2) < 2 || isAllZero(slice(bext, bextLoudnessAt, 10))) return;
  for (std::size_t i = 0; i < 5; ++i) setField(bext, bextLoudnessAt + 2 * i, littleBytes(0x7fff, 2));
}

Chunk bextOf(const AudioMetadata& metadata) {
  std::string bytes(bextSize, 0);
  for (const auto& [at, size, key] : bextFields) setField(bytes, at, metadata.tag(key).substr(0, size));
  setField(bytes, bextTimeAt, littleBytes(metadata.timecode.value_or(0), 8) + littleBytes(1, 2));
  return {"bext", bytes.append(metadata.tag("CODING_HISTORY"))};
}

Chunk infoOf(const AudioMetadata& metadata) {
  std::string bytes = "INFO";
  std::set<std::string_view> written;
  for (const auto& [id, key] : infoFields) {
    if (const auto value = metadata.tag(key); !value.empty() && written.insert(key).second)
      bytes += chunkBytes(id, std::string(value) + '\0');
  }
  return {"LIST", bytes};
}

Chunk samplerOf(const AudioMetadata& metadata) {
  const auto key = static_cast<std::uint64_t>(std::ldexp(std::max(metadata.rootKey.value_or(60), 0.0), 32));
  auto bytes = std::string(8, 0) + nanosecondsPerFrame(metadata.rate) + littleBytes(key >> 32) + littleBytes(key) +
               std::string(8, 0) + littleBytes(metadata.loops.size()) + littleBytes(0);
  for (const auto& [start, length, direction] : metadata.loops)
    bytes += littleBytes(0) + littleBytes(direction) + littleBytes(start) + littleBytes(start + length - 1) +
             std::string(8, 0);
  return {"smpl", bytes};
}

void addCues(const std::vector<AudioMetadata::Marker>& markers, std::vector<Chunk>& chunks) {
  std::string cues = littleBytes(markers.size()), labels;
  std::size_t count = 0;
  for (const auto& marker : markers) {
    const auto id = littleBytes(++count), place = littleBytes(std::min<Frames>(marker.start, UINT32_MAX));
    cues += id + place + "data" + std::string(8, 0) + place;
    if (!marker.name.empty()) labels += chunkBytes("labl", id + marker.name + '\0');
    if (marker.length > 0) labels += chunkBytes("ltxt", id + littleBytes(marker.length) + "rgn " + std::string(8, 0));
  }
  chunks.push_back({"cue ", cues});
  if (!labels.empty()) chunks.push_back({"LIST", "adtl" + labels});
}

// False for a chunk that is about the samples or their storage.
bool holdsMetadata(std::string_view id) {
  constexpr auto others = std::to_array<std::string_view>(
      {"fmt ", "data", "ds64", "fact", "JUNK", "junk", "JUNQ", "PAD ", "FLLR", "filr", "PEAK", "levl", "MD5 ", "ovwf",
       "minf", "elm1", "elmo", "regn", "umid", "DGDA", "LGWV", "ResU", "AFAn", "AFmd", "chrp", "qlty", "mext"});
  return std::ranges::count(others, id) == 0;
}

}  // namespace

void keepChunk(std::string_view id, std::string_view bytes, AudioMetadata& metadata) {
  if (id == "id3 " || id == "ID3 ") return id3::read(bytes, metadata);
  if (!holdsMetadata(id) || bytes.size() <= (id == "LIST" || id == "cue " ? 4U : 0U)) return;
  metadata.add(metadata.wavChunks, {std::string(id), std::string(bytes)}, bytes.size());
}

void interpretChunks(AudioMetadata& metadata) {
  for (const Chunk& chunk : metadata.wavChunks) readChunk(chunk, metadata);
  readLabels(metadata);
}

bool isInterpreted(const Chunk& chunk) {
  return chunk.id == "bext" || chunk.id == "cue " || chunk.id == "smpl" || isList(chunk, "INFO") ||
         isList(chunk, "adtl");
}

void convertChunks(AudioMetadata& metadata, int from) {
  for (Chunk& chunk : metadata.wavChunks) convertPlaces(chunk, metadata, from);
}

void forgetPlaces(AudioMetadata& metadata) {
  std::erase_if(metadata.wavChunks, [&](const Chunk& chunk) {
    const bool tellsOfWhole = chunk.id == "cart" || chunk.id == "acid" || chunk.id == "plst";
    if (tellsOfWhole) metadata.leftOut.insert(fmt::format("the {} chunk", chunk.id));
    return tellsOfWhole || chunk.id == "cue " || chunk.id == "smpl" || isList(chunk, "adtl");
  });
  convertChunks(metadata, metadata.rate);
}

std::string writeChunks(AudioMetadata& metadata, AudioFormat format, int formerRate) {
  AudioMetadata held{.wavChunks = std::exchange(metadata.wavChunks, {})};
  auto& chunks = held.wavChunks;
  const auto isOfChannels = [](const Chunk& chunk) { return chunk.id == "chna" || chunk.id == "dbmd"; };
  if (format.channels != metadata.channels && std::erase_if(chunks, isOfChannels) > 0)
    metadata.leftOut.insert("the roles of the former channels");
  for (Chunk& chunk : chunks) {
    if (formerRate != format.rate) convertPlaces(chunk, metadata, formerRate);
    if (chunk.id == "bext") forgetLoudness(chunk.bytes);
  }

  const auto lacks = [&](std::string_view id) { return std::ranges::count(chunks, id, &Chunk::id) == 0; };
  if (metadata.timecode && lacks("bext")) chunks.push_back(bextOf(metadata));
  if ((metadata.rootKey || !metadata.loops.empty()) && lacks("smpl")) chunks.push_back(samplerOf(metadata));
  if (!metadata.markers.empty() && lacks("cue ")) addCues(std::exchange(metadata.markers, {}), chunks);
  if (std::ranges::none_of(chunks, [](const Chunk& chunk) { return isList(chunk, "INFO"); })) {
    if (auto info = infoOf(metadata); info.bytes.size() > 4) chunks.push_back(std::move(info));
  }
  metadata.timecode.reset();
  metadata.rootKey.reset();
  metadata.loops.clear();

  // An ID3 tag is added only for what WAV's own chunks do not say.
  interpretChunks(held);
  // Cues come first among the markers; any after them were chapters.
  const auto cues = std::min(held.markers.size(), metadata.markers.size());
  metadata.markers.erase(metadata.markers.begin(), metadata.markers.begin() + static_cast<std::ptrdiff_t>(cues));
  const auto isHeld = [&](const AudioMetadata::Tag& tag) {
    return std::ranges::find(held.tags, tag) != held.tags.end();
  };
  if (metadata.pictures.empty() && metadata.id3Frames.empty() && std::ranges::all_of(metadata.tags, isHeld))
    metadata.tags.clear();
  if (auto tag = id3::write(metadata); !tag.empty()) chunks.push_back({"id3 ", std::move(tag)});

  std::string bytes;
  for (const Chunk& chunk : chunks) bytes += chunkBytes(chunk.id, chunk.bytes);
  return bytes;
}

}  // namespace trimpot::wav
