#include "io/audio/id3.h"

#include <fmt/core.h>
#include <utf8.h>

#include <array>
#include <map>
#include <utility>

#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/fields.h"

namespace trimpot::id3 {
namespace {

using namespace std::string_literals;

struct TextFrame {
  std::string_view id, shortId, key;  // Version 2 has the short ones.
};

// The first with a key is the one that is written.
constexpr auto textFrames = std::to_array<TextFrame>({
    {"TIT2", "TT2", "TITLE"},       {"TPE1", "TP1", "ARTIST"},
    {"TALB", "TAL", "ALBUM"},       {"TPE2", "TP2", "ALBUMARTIST"},
    {"TRCK", "TRK", "TRACKNUMBER"}, {"TPOS", "TPA", "DISCNUMBER"},
    {"TDRC", "", "DATE"},           {"TYER", "TYE", "DATE"},
    {"TCON", "TCO", "GENRE"},       {"TCOM", "TCM", "COMPOSER"},
    {"TCOP", "TCR", "COPYRIGHT"},   {"TBPM", "TBP", "BPM"},
    {"TKEY", "TKE", "INITIALKEY"},  {"TSRC", "TRC", "ISRC"},
    {"TPUB", "TPB", "PUBLISHER"},   {"TENC", "TEN", "ENCODED_BY"},
    {"TSSE", "TSS", "ENCODER"},     {"TLEN", "TLE", "DURATION"},
    {"TLAN", "TLA", "LANGUAGE"},    {"TIT1", "TT1", "GROUPING"},
    {"TIT3", "TT3", "SUBTITLE"},    {"TEXT", "TXT", "LYRICIST"},
    {"TPE3", "TP3", "CONDUCTOR"},   {"TPE4", "TP4", "REMIXER"},
    {"TCMP", "TCP", "COMPILATION"}, {"TMED", "TMT", "MEDIA"},
    {"TDOR", "", "ORIGINALDATE"},   {"TORY", "TOR", "ORIGINALDATE"},
    {"TSOP", "TSP", "ARTISTSORT"},  {"TSOA", "TSA", "ALBUMSORT"},
    {"TSOT", "TST", "TITLESORT"},   {"TSO2", "TS2", "ALBUMARTISTSORT"},
});

// They describe the old encoding, or are made anew.
constexpr auto staleFrames =
    std::to_array<std::string_view>({"RVA2", "RVAD", "RVA", "RGAD", "MLLT", "ASPI", "SEEK", "TSIZ", "TFLT", "CTOC"});

// Seven bits a byte.
std::uint64_t syncSafeField(std::string_view bytes, std::size_t at) {
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < 4; ++i) number = number << 7 | (byteField(bytes, at + i) & 0x7f);
  return number;
}

std::string syncSafeBytes(std::uint64_t number) {
  return bigBytes((number & 0x7f) | (number << 1 & 0x7f00) | (number << 2 & 0x7f0000) | (number << 3 & 0x7f000000));
}

std::string resynchronised(std::string_view bytes) {
  std::string plain;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (i == 0 || bytes[i] != 0 || bytes[i - 1] != '\xff') plain += bytes[i];
  }
  return plain;
}

// Takes a text and its terminator off the front.
std::string takeText(std::string_view& bytes, unsigned encoding) {
  if (encoding != 1 && encoding != 2) {
    const auto text = untilZero(bytes);
    bytes = slice(bytes, text.size() + 1);
    return validUtf8(text);
  }
  bool isBig = encoding == 2;
  std::string text;
  for (std::uint32_t high = 0; !bytes.empty();) {
    const auto unit = static_cast<std::uint32_t>(isBig ? bigField(bytes, 0, 2) : littleField(bytes, 0, 2));
    bytes = slice(bytes, 2);
    if (unit == 0) break;
    if (unit == 0xfffe) {
      isBig = !isBig;
    } else if (unit >> 10 == 0x36) {
      high = unit;
    } else if (unit != 0xfeff) {
      const auto character = unit >> 10 == 0x37 ? 0x10000 + ((high & 0x3ff) << 10 | (unit & 0x3ff)) : unit;
      utf8::unchecked::append(character, std::back_inserter(text));
    }
  }
  return text;
}

class FrameReader {
 public:
  FrameReader(AudioMetadata& metadata, unsigned version, bool isInChapter = false)
      : metadata_(metadata), version_(version), isInChapter_(isInChapter) {}

  void readAll(std::string_view bytes) {
    const std::size_t idSize = version_ == 2 ? 3 : 4, headerSize = version_ == 2 ? 6 : 10;
    while (bytes.size() >= headerSize && bytes[0] != 0) {
      const auto id = bytes.substr(0, idSize);
      const auto size = version_ == 4 ? syncSafeField(bytes, 4) : bigField(bytes, idSize, idSize);
      const auto isInId = [](char c) { return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'); };
      if (!std::ranges::all_of(id, isInId) || size > bytes.size() - headerSize) {
        metadata_.leftOut.insert("a damaged part of the ID3 tag");
        return;
      }
      const unsigned flags = version_ == 2 ? 0 : byteField(bytes, 9);
      auto body = bytes.substr(headerSize, size);
      bytes.remove_prefix(headerSize + size);
      if ((flags & (version_ == 4 ? 0x0c : 0xc0)) != 0) {
        metadata_.leftOut.insert("compressed or encrypted ID3 frames");
        continue;
      }
      if ((flags & (version_ == 4 ? 0x40 : 0x20)) != 0) body = slice(body, 1);  // Its group
      if (version_ == 4 && (flags & 1) != 0) body = slice(body, 4);             // Its length
      readFrame(id, version_ == 4 && (flags & 2) != 0 ? resynchronised(body) : std::string(body));
    }
  }

 private:
  void readFrame(std::string_view id, const std::string& body) {
    const unsigned encoding = byteField(body, 0);
    auto rest = slice(body, 1);
    const auto addValues = [&](std::string_view key) {
      while (!rest.empty()) metadata_.addTag(key, takeText(rest, encoding));
    };
    const auto known = std::ranges::find(textFrames, id, version_ == 2 ? &TextFrame::shortId : &TextFrame::id);
    if (known != textFrames.end()) {
      addValues(known->key);
    } else if (id == "TXXX" || id == "TXX") {
      addValues(takeText(rest, encoding));
    } else if (id == "COMM" || id == "COM" || id == "USLT" || id == "ULT") {
      rest = slice(rest, 3);  // The language
      const auto description = takeText(rest, encoding);
      addValues(id[0] == 'U' ? "LYRICS" : description.starts_with("iTun") ? description : "COMMENT");
    } else if (id == "APIC" || id == "PIC") {
      readPicture(rest, encoding);
    } else if (id == "CHAP" && !isInChapter_) {
      const auto times = slice(body, untilZero(body).size() + 1);
      AudioMetadata inner;
      FrameReader(inner, version_, true).readAll(slice(times, 16));
      addChapter(metadata_, chapters_++, static_cast<double>(bigField(times, 0)) / 1000, inner.tag("TITLE"));
    } else if (std::ranges::count(staleFrames, id) == 0) {
      if (version_ == 2) {
        metadata_.leftOut.insert("some frames of ID3v2.2");
      } else {
        metadata_.add(metadata_.id3Frames, {std::string(id), body}, body.size());
      }
    }
  }

  void readPicture(std::string_view rest, unsigned encoding) {
    AudioMetadata::Picture picture;
    if (version_ == 2) {
      picture.mediaType = rest.starts_with("PNG") ? "image/png" : "image/jpeg";
      rest = slice(rest, 3);
    } else {
      picture.mediaType = takeText(rest, 0);
    }
    picture.role = byteField(rest, 0);
    rest = slice(rest, 1);
    picture.description = takeText(rest, encoding);
    picture.bytes = rest;
    metadata_.add(metadata_.pictures, std::move(picture), rest.size());
  }

  AudioMetadata& metadata_;
  unsigned version_;
  bool isInChapter_;
  std::size_t chapters_ = 0;
};

// Its fields are cut short, so they only fill in for those of a better tag.
void readVersion1(std::string_view tag, AudioMetadata& metadata) {
  const auto fill = [&](std::string_view key, std::string_view value) {
    if (metadata.tag(key).empty()) metadata.addTag(key, trim(validUtf8(untilZero(value))));
  };
  fill("TITLE", slice(tag, 3, 30));
  fill("ARTIST", slice(tag, 33, 30));
  fill("ALBUM", slice(tag, 63, 30));
  fill("DATE", slice(tag, 93, 4));
  fill("COMMENT", slice(tag, 97, 30));
  if (byteField(tag, 125) == 0 && byteField(tag, 126) != 0) fill("TRACKNUMBER", std::to_string(byteField(tag, 126)));
  // Programs that know no genre leave 255, or 0.
  if (byteField(tag, 127) % 255 != 0) fill("GENRE", fmt::format("({})", byteField(tag, 127)));
}

void readApe(std::string_view tag, AudioMetadata& metadata) {
  auto items = slice(tag, 32);
  for (auto count = littleField(tag, 16); count > 0 && items.size() > 8; --count) {
    const auto key = untilZero(items.substr(8));
    const auto size = littleField(items, 0);
    if ((littleField(items, 4) & 6) == 0) {
      metadata.addTag(fold(key) == "year"    ? "DATE"
                      : fold(key) == "track" ? "TRACKNUMBER"
                                             : key,
                      slice(items, 9 + key.size(), size));
    } else {
      metadata.leftOut.insert("the APE tag's pictures");
    }
    items = slice(items, 9 + key.size() + size);
  }
}

std::string frame(std::string_view id, std::string_view body) {
  return fmt::format("{}{}{}{}", id, syncSafeBytes(body.size()), "\0\0"s, body);
}

std::string framesOfTags(const std::vector<AudioMetadata::Tag>& tags) {
  std::map<std::string, std::string> values;  // A key has one frame, however many values it has.
  for (const auto& [key, value] : tags) {
    auto& all = values[key];
    if (!all.empty()) all += key == "COMMENT" || key == "LYRICS" ? '\n' : '\0';
    all += value;
  }
  std::string frames;
  for (const auto& [key, value] : values) {
    if (const auto known = std::ranges::find(textFrames, key, &TextFrame::key); known != textFrames.end()) {
      frames += frame(known->id, '\3' + value);
    } else if (key == "COMMENT" || key == "LYRICS") {
      frames += frame(key == "COMMENT" ? "COMM" : "USLT", "\3XXX\0"s + value);
    } else {
      frames += frame("TXXX", '\3' + key + '\0' + value);
    }
  }
  return frames;
}

std::string framesOfMarkers(std::vector<AudioMetadata::Marker> markers, int rate) {
  if (markers.empty()) return {};
  std::ranges::stable_sort(markers, {}, &AudioMetadata::Marker::start);
  constexpr std::size_t mostListed = 255;
  std::string frames, contents = "toc\0\3"s + static_cast<char>(std::min(markers.size(), mostListed));
  const auto milliseconds = [&](Frames at) { return bigBytes(framesAtRate(at, rate, 1000)); };
  for (std::size_t i = 0; i < markers.size(); ++i) {
    const auto& [number, start, length, name] = markers[i];
    const auto id = fmt::format("ch{}", i) + '\0';
    const auto end = length == 0 && i + 1 < markers.size() ? markers[i + 1].start : start + length;
    if (i < mostListed) contents += id;
    frames += frame("CHAP", id + milliseconds(start) + milliseconds(end) + std::string(8, '\xff') +
                                (name.empty() ? "" : frame("TIT2", '\3' + name)));
  }
  return frame("CTOC", contents) + frames;
}

}  // namespace

bool starts(std::string_view bytes) {
  return bytes.starts_with("ID3") && bytes.size() >= 10 && byteField(bytes, 3) >= 2 && byteField(bytes, 3) <= 4 &&
         byteField(bytes, 4) == 0 && (bigField(bytes, 6) & 0x80808080) == 0;
}

std::uint64_t sizeOfTag(ByteReader& input, std::size_t ahead) {
  const auto start = slice(input.peek(ahead + 32), ahead);
  if (starts(start)) return syncSafeField(start, 6) + ((byteField(start, 5) & 0x10) != 0 ? 20 : 10);
  if (start.starts_with("APETAGEX"))
    return 32 + ((littleField(start, 20) & 1U << 29) != 0 ? littleField(start, 12) : 0);
  if (start.starts_with("LYRICSBEGIN")) {
    const auto end = slice(input.peek(ahead + (1 << 16)), ahead).find("LYRICS200");
    return end == std::string_view::npos ? 0 : end + 9;
  }
  if (!start.starts_with("TAG")) return 0;
  // Three letters say little, but this tag ends its file.
  const auto tag = slice(input.peek(ahead + 227 + 4), ahead);
  if (tag.starts_with("TAG+") && hasAt(tag, 227, "TAG")) return 227;
  const bool endsFile = tag.size() == 128 || hasAt(tag, 128, "ID3") || hasAt(tag, 128, "\xff") ||
                        (tag.size() > 128 && (tag[128] == 0 || startsWithChunkId(tag.substr(128))));
  return endsFile ? 128 : 0;
}

bool take(ByteReader& input, AudioMetadata& metadata) {
  const auto size = sizeOfTag(input);
  if (size == 0) return false;
  if (size <= limits::audioMetadataBytes || metadata.hasRoom(0, size)) {
    const auto tag = input.peek(size);
    if (tag.starts_with("ID3")) read(tag, metadata);
    if (tag.starts_with("APE")) readApe(tag, metadata);
    if (tag.starts_with("LYR")) metadata.leftOut.insert("the Lyrics3 tag");
    if (tag.starts_with("TAG") && size == 128) readVersion1(tag, metadata);
  }
  input.skip(size);
  return true;
}

void read(std::string_view tag, AudioMetadata& metadata) {
  const unsigned version = byteField(tag, 3), flags = byteField(tag, 5);
  if (!tag.starts_with("ID3") || version < 2 || version > 4) return;
  const auto stored = slice(tag, 10, syncSafeField(tag, 6));
  const auto body = version < 4 && (flags & 0x80) != 0 ? resynchronised(stored) : std::string(stored);
  const auto extension = (flags & 0x40) == 0 ? 0 : version == 4 ? syncSafeField(body, 0) : bigField(body, 0) + 4;
  FrameReader(metadata, version).readAll(slice(body, extension));
}

std::string write(AudioMetadata& metadata) {
  auto frames = framesOfTags(std::exchange(metadata.tags, {}));
  frames += framesOfMarkers(std::exchange(metadata.markers, {}), metadata.rate);
  for (const auto& [role, mediaType, description, bytes] : std::exchange(metadata.pictures, {}))
    frames += frame("APIC", '\3' + mediaType + '\0' + static_cast<char>(role) + description + '\0' + bytes);
  for (const auto& [id, bytes] : std::exchange(metadata.id3Frames, {})) frames += frame(id, bytes);
  return frames.empty() ? "" : "ID3\4\0\0"s + syncSafeBytes(frames.size()) + frames;
}

}  // namespace trimpot::id3
