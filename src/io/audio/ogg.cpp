#include "io/audio/ogg.h"

#include <array>

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/audio/fields.h"
#include "io/audio/speakers.h"
#include "io/audio/vorbis_comment.h"

namespace trimpot::ogg {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view pageMark = "OggS\0"sv;
constexpr std::size_t flagsAt = 5, serialAt = 14, sequenceAt = 18, checksumAt = 22, pageHeaderSize = 27,
                      fullSegment = 255;
constexpr unsigned continuedFlag = 1, firstFlag = 2, lastFlag = 4;

std::uint32_t checksumOf(std::string_view page) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> entries{};
    for (std::uint32_t i = 0; i < entries.size(); ++i) {
      entries[i] = i << 24;
      for (int bit = 0; bit < 8; ++bit) entries[i] = entries[i] << 1 ^ (entries[i] >> 31) * 0x04c11db7;
    }
    return entries;
  }();
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < page.size(); ++i) {
    const bool isOwnField = i >= checksumAt && i < checksumAt + 4;
    sum = sum << 8 ^ table[sum >> 24 ^ (isOwnField ? 0 : static_cast<unsigned char>(page[i]))];
  }
  return sum;
}

struct Page {
  std::string_view bytes;  // Empty if no whole page is there.

  bool has(unsigned flag) const { return (byteField(bytes, flagsAt) & flag) != 0; }
  std::string_view segmentSizes() const { return slice(bytes, pageHeaderSize, byteField(bytes, pageHeaderSize - 1)); }
  std::string_view body() const { return slice(bytes, pageHeaderSize + segmentSizes().size()); }
};

Page peekPage(ByteReader& input) {
  const Page start{input.peek(pageHeaderSize + 255)};
  if (!start.bytes.starts_with(pageMark)) return {};
  std::size_t size = pageHeaderSize + byteField(start.bytes, pageHeaderSize - 1);
  for (const char segment : start.segmentSizes()) size += static_cast<unsigned char>(segment);
  const auto bytes = input.peek(size);
  return {bytes.size() == size ? bytes : ""};
}

// Collects the packets that lead a stream: its format, its comments and, in Vorbis, its codebooks.
class HeaderPackets {
 public:
  void add(const Page& page) {
    auto body = page.body();
    for (const char segment : page.segmentSizes()) {
      if (areWhole()) return;
      const std::size_t size = static_cast<unsigned char>(segment);
      if (packets_.at(whole_).size() <= 2 * limits::audioMetadataBytes) packets_.at(whole_) += slice(body, 0, size);
      body = slice(body, size);
      if (size < fullSegment) ++whole_;
    }
  }
  bool isOpus() const { return packets_[0].starts_with("OpusHead"); }
  bool isVorbis() const { return packets_[0].starts_with("\1vorbis"); }
  bool areWhole() const { return whole_ == (isVorbis() ? 3 : 2); }
  std::string_view format() const { return packets_[0]; }
  std::string_view commentMark() const { return isOpus() ? "OpusTags" : "\3vorbis"; }
  std::string_view comments() const { return packets_[1]; }
  std::string_view codebooks() const { return packets_[2]; }

 private:
  std::array<std::string, 3> packets_;
  std::size_t whole_ = 0;
};

class PageWriter {
 public:
  explicit PageWriter(OutputFile& file) : file_(file) {}

  void write(std::string page) {
    setField(page, serialAt, "trim");
    setField(page, sequenceAt, littleBytes(count_++));
    setField(page, checksumAt, littleBytes(checksumOf(page)));
    file_.write(page);
  }

  void writeHeaderPacket(std::string_view packet) {
    for (bool isFirst = true, isLast = false; !isLast; isFirst = false) {
      const auto body = packet.substr(0, 255 * fullSegment);
      packet.remove_prefix(body.size());
      isLast = body.size() < 255 * fullSegment;
      std::string sizes(body.size() / fullSegment, '\xff');
      if (isLast) sizes += static_cast<char>(body.size() % fullSegment);
      // A page on which no packet ends has the position -1.
      write(fmt::format("{}{}{}{}{}{}{}", pageMark, littleBytes(isFirst ? 0 : continuedFlag, 1),
                        std::string(8, isLast ? '\0' : '\xff'), std::string(12, 0), littleBytes(sizes.size(), 1), sizes,
                        body));
    }
  }

 private:
  OutputFile& file_;
  std::uint32_t count_ = 0;
};

}  // namespace

bool starts(std::string_view bytes) { return bytes.starts_with(pageMark) && byteField(bytes, flagsAt) == firstFlag; }

bool survey(ByteReader& input, Survey& survey) {
  const auto start = input.position();
  const auto first = peekPage(input).bytes;
  if (first.empty()) return false;
  const auto serial = littleField(first, serialAt);
  AudioPart& part = survey.addPart(AudioPart::Kind::ogg, input.name());
  HeaderPackets headers;
  bool isPastFirstPages = false, hasEnded = false, hasOtherStreams = false;
  for (auto sequence = littleField(first, sequenceAt); !input.hasEnded();) {
    const Page page = peekPage(input);
    if (page.bytes.empty() || checksumOf(page.bytes) != littleField(page.bytes, checksumAt)) {
      if (hasEnded) break;
      part.isDamaged = true;
      input.skip(1);
      input.skipTo(pageMark);
      continue;
    }
    const bool isOwn = littleField(page.bytes, serialAt) == serial;
    if (page.has(firstFlag) && isPastFirstPages) break;
    isPastFirstPages = !page.has(firstFlag);
    if (isOwn && hasEnded) {
      survey.strayBytes += page.bytes.size();
    } else if (isOwn) {
      // A recording of a live stream joins it at any page, just after the headers.
      const auto number = littleField(page.bytes, sequenceAt);
      if (number != sequence && sequence > 3) part.isDamaged = true;
      sequence = number + 1;
      headers.add(page);
      hasEnded = page.has(lastFlag);
    } else if (page.has(firstFlag) && !page.body().starts_with("fishead")) {
      hasOtherStreams = true;
    }
    input.skip(page.bytes.size());
  }
  part.bytes.extents = {{start, input.position() - start}};
  part.isDamaged = part.isDamaged || !hasEnded;
  if (!headers.isVorbis() && !headers.isOpus()) return true;
  if (hasOtherStreams && survey.warn)
    survey.warn(
        {Code::streamUnused, fmt::format("{} has several streams side by side. Only the first is used", input.name())});

  // Opus's other mappings are for ambisonics, and for channels with no speakers.
  part.isInVorbisOrder = headers.isVorbis() || byteField(headers.format(), 18) == 1;
  if (part.isInVorbisOrder)
    part.mask = impliedMask(static_cast<int>(byteField(headers.format(), headers.isOpus() ? 9 : 11)));
  vorbis::readComments(slice(headers.comments(), headers.commentMark().size()), survey.metadataOfPart());
  return true;
}

void copy(ByteReader encoded, std::string_view comments, OutputFile& file) {
  PageWriter writer(file);
  HeaderPackets headers;
  for (Page page = peekPage(encoded); !page.bytes.empty(); page = peekPage(encoded)) {
    const bool isReplaced = !comments.empty() && !headers.areWhole() && !page.has(firstFlag);
    headers.add(page);
    if (!isReplaced) writer.write(std::string(page.bytes));
    if (isReplaced && headers.areWhole()) {
      writer.writeHeaderPacket(fmt::format("{}{}{}", headers.commentMark(), comments, headers.isVorbis() ? "\1" : ""));
      if (headers.isVorbis()) writer.writeHeaderPacket(headers.codebooks());
    }
    encoded.skip(page.bytes.size());
  }
}

}  // namespace trimpot::ogg
