#include "io/audio/wav_reader.h"

#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/audio/fields.h"
#include "io/audio/id3.h"
#include "io/audio/pcm.h"
#include "io/audio/wav.h"
#include "io/audio/wav_metadata.h"

namespace trimpot::wav {
namespace {

constexpr std::size_t longestHeader = 2 * limits::audioMetadataBytes;
constexpr std::size_t markSize = 12, longestPadding = 4096;

// For a length they cannot know, ffmpeg writes 4 GB less a byte, sox a little under 2 GB and arecord 2 GB.
bool isPlaceholder(std::uint64_t size) {
  return (size >= 0x7fff0000 && size <= 0x80000100) || (size >= 0xffff0000 && size <= unknownSize) || size >= INT64_MAX;
}

// WAV puts a narrow sample in the high bits of its four bytes, and arecord in the low bits. Only the samples tell
// which. Gives the shift that brings them to the top, or nothing if they fit neither layout.
std::optional<int> shiftOfNarrowSamples(ByteReader& input, const Header& header, std::uint64_t bits) {
  const auto unused = 32 - bits;
  for (std::uint64_t wanted = 1 << 16;; wanted *= 4) {
    const auto size = std::min(wanted, header.dataBytes.value_or(wanted));
    const auto samples = slice(input.peek(header.size + size), header.size);
    bool mayBeHigh = true, mayBeLow = true;
    // The last bytes of an open length may be a chunk.
    const auto count = header.dataBytes || samples.size() < 2048 ? samples.size() : samples.size() - 1024;
    for (std::size_t at = 0; at + 4 <= count; at += 4) {
      const auto word = littleField(samples, at), top = word >> (bits - 1);
      mayBeHigh = mayBeHigh && word % (1U << unused) == 0;
      mayBeLow = mayBeLow && (top <= 1 || top == (2U << unused) - 1);
    }
    if (!mayBeHigh) return mayBeLow ? std::optional(static_cast<int>(unused)) : std::nullopt;
    if (!mayBeLow || samples.size() < wanted || wanted >= limits::audioMetadataBytes) return 0;
  }
}

std::optional<PcmLayout> layoutOf(std::string_view chunk, ByteReader& input, const Header& header) {
  const bool isExtensible = littleField(chunk, 0, 2) == extensibleTag && chunk.size() >= 40;
  const auto tag = littleField(chunk, isExtensible ? 24 : 0, 2), frameBytes = littleField(chunk, 12, 2);
  const auto bits = littleField(chunk, 14, 2), validBits = isExtensible ? littleField(chunk, 18, 2) : bits;
  AudioFormat format{static_cast<int>(littleField(chunk, 2, 2)), static_cast<std::int32_t>(littleField(chunk, 4))};
  format.mask = isExtensible ? static_cast<std::uint32_t>(littleField(chunk, 20)) : 0;
  using enum SampleFormat;
  if (tag == integerTag && validBits > 16 && validBits <= 24 && frameBytes == frameBytesOf(format)) {
    const auto shift = shiftOfNarrowSamples(input, header, validBits);
    format.samples = bits == 32 ? int32 : int24;
    if (shift || bits == 32) return PcmLayout{format, int32, shift.value_or(0)};
    fail(
        "{}: its header says {} bits in 4 bytes, but the samples lie in neither the high nor the low bits. Export it "
        "again as 24-bit or float WAV",
        input.name(), bits);
  }
  for (const auto samples : {int8, int16, int24, int32, float32, float64}) {
    format.samples = samples;
    if (tag != (isFloat(samples) ? floatTag : integerTag) || (bits + 7) / 8 != bytesOf(samples)) continue;
    if (frameBytesOf(format) == frameBytes) return PcmLayout{format, samples};
  }
  return {};
}

// Where another file or a list of tags starts among samples. Eight bytes are compared, so no sound will match.
std::size_t findMark(std::string_view bytes) {
  using Mark = std::pair<std::string_view, std::string_view>;
  auto first = std::string_view::npos;
  for (const auto& [id, kind] :
       {Mark{"RIFF", "WAVE"}, {"RF64", "WAVE"}, {"LIST", "INFO"}, {"LIST", "adtl"}, {"id3 ", "ID3"}}) {
    auto at = bytes.find(id);
    while (at < first && !hasAt(bytes, at + 8, kind)) at = bytes.find(id, at + 1);
    first = std::min(first, at);
  }
  return first;
}

// Whether a chunk starts `ahead` bytes on. Samples can spell a name, but hardly a size that fits as well.
bool isChunkAhead(ByteReader& input, std::size_t ahead) {
  const auto start = slice(input.peek(ahead + markSize), ahead);
  if (start.size() < 8 || !startsWithChunkId(start) || starts(start)) return false;
  if (findMark(start) == 0) return true;
  const auto end = ahead + 8 + littleField(start, 4);
  if (input.isFile()) return end <= input.rest();
  return end <= longestHeader && input.peek(end).size() == end;
}

// Text and compressed data, read as samples, would be a burst of noise at full scale.
bool looksLikeSound(std::string_view bytes, const PcmLayout& pcm) {
  const auto count = bytes.size() / bytesOf(pcm.stored), stride = static_cast<std::size_t>(pcm.format.channels);
  if (count < 16 * stride || isPlainText(bytes)) return false;
  std::vector<float> samples(count);
  decodePcm(pcm.stored, std::string(bytes).data(), std::array{samples.data()}, 0, count);
  double change = 0;
  for (std::size_t i = stride; i < count; ++i) change += std::abs(double{samples[i]} - samples[i - stride]);
  return change / static_cast<double>(count - stride) < 0.55;  // Random bytes give 2/3.
}

// Zeros that pad a chunk or a file.
std::size_t paddingAhead(ByteReader& input) {
  const auto bytes = input.peek(longestPadding);
  return std::min(bytes.find_first_not_of('\0'), bytes.size());
}

}  // namespace

bool starts(std::string_view bytes) {
  return (bytes.starts_with("RIFF") || bytes.starts_with("RF64") || bytes.starts_with("BW64")) &&
         hasAt(bytes, 8, "WAVE");
}

std::optional<Header> peekHeader(ByteReader& input) {
  if (!starts(input.peek(markSize))) return {};
  auto riffBytes = littleField(input.peek(8), 4);
  std::optional<std::uint64_t> longDataBytes;
  std::string format;
  Header header{markSize};
  while (header.size <= longestHeader && input.peek(header.size + 8).size() == header.size + 8) {
    const std::string id(input.peek(header.size + 4).substr(header.size));
    auto bytes = littleField(input.peek(header.size + 8), header.size + 4);
    header.size += 8;
    if (id == "data") {
      if (format.size() < 16) return {};
      if (bytes == unknownSize) bytes = longDataBytes.value_or(bytes);
      // An empty file may have chunks after its samples, which are then counted in the whole.
      const bool isOpen = bytes == 0 ? riffBytes + 8 <= header.size || isPlaceholder(riffBytes) : isPlaceholder(bytes);
      if (!isOpen || (input.isFile() && input.rest() == riffBytes + 8))
        header.dataBytes = std::min<std::uint64_t>(bytes, INT64_MAX);
      header.holdsMp3 = littleField(format, 0, 2) == 0x55;
      header.pcm = layoutOf(format, input, header);
      return header;
    }
    if (bytes > longestHeader) return {};
    const auto rest = slice(input.peek(header.size + bytes + 1), header.size), chunk = slice(rest, 0, bytes);
    if (id == "fmt ") format = chunk;
    if (id == "ds64" && bytes >= 16) {
      riffBytes = littleField(chunk, 0, 8);
      longDataBytes = littleField(chunk, 8, 8);
    }
    if (startsWithChunkId(id) && header.chunks.size() <= limits::audioMetadataItems)
      header.chunks.push_back({id, std::string(chunk)});
    header.size += bytes;
    // Not every program pads.
    if (bytes % 2 != 0 && !hasAt(input.peek(header.size + 4), header.size, "data") &&
        !hasAt(input.peek(header.size + 4), header.size, "fmt "))
      ++header.size;
  }
  return {};
}

void takeHeader(ByteReader& input, const Header& header, AudioMetadata& metadata) {
  for (const auto& [id, bytes] : header.chunks) keepChunk(id, bytes, metadata);
  input.skip(header.size);
}

DataChunk::DataChunk(ByteReader& input, const Header& header, Warn warn)
    : input_(input),
      pcm_(header.pcm),
      warn_(std::move(warn)),
      start_(input.position()),
      knownEnd_(input.position() + header.dataBytes.value_or(0)),
      isOpen_(!header.dataBytes) {}

bool DataChunk::soundGoesOn() {
  const auto padding = paddingAhead(input_);
  if (padding < longestPadding) {
    if (input_.peek(padding + 1).size() == padding) return false;
    for (const auto ahead : {padding, std::size_t{1}}) {
      if (isChunkAhead(input_, ahead) || id3::sizeOfTag(input_, ahead) > 0) return false;
      if (startsPartOrTag(slice(input_.peek(ahead + 32), ahead))) return false;
    }
  }
  if (!pcm_ || pcm_->format.channels < 1) return false;
  const auto bytes = input_.peek(1 << 15);
  const auto size = bytesOf(pcm_->stored), toWholeSample = (size - (knownEnd_ - start_) % size) % size;
  return looksLikeSound(slice(bytes.substr(0, findMark(bytes)), toWholeSample), *pcm_);
}

std::uint64_t DataChunk::available() {
  if (input_.position() < knownEnd_) return knownEnd_ - input_.position();
  if (!isOpen_) {
    if (!soundGoesOn()) return 0;
    isOpen_ = true;
    if (warn_) warn_(longerThanStated(input_.name()));
  }
  const auto bytes = input_.peekAtLeast(markSize);
  const auto mark = findMark(bytes);
  const auto count = mark < bytes.size() ? mark : bytes.size() < markSize ? bytes.size() : bytes.size() - markSize + 1;
  knownEnd_ = input_.position() + count;
  return count;
}

void takeLastChunks(ByteReader& input, AudioMetadata& metadata) {
  while (true) {
    input.skip(paddingAhead(input));
    if (id3::sizeOfTag(input) > 0 || startsPartOrTag(input.peek(32))) return;
    if (!isChunkAhead(input, 0)) {
      // The padding byte is not always 0.
      const auto next = slice(input.peek(33), 1);
      if (!next.empty() && !startsPartOrTag(next) && !isChunkAhead(input, 1)) return;
      if (input.skip(1) == 0) return;
      continue;
    }
    const std::string id(input.peek(4));
    if (id == "data") return;  // More samples are no metadata, and get the warning for stray bytes.
    const auto size = littleField(input.peek(8), 4);
    if (size <= limits::audioMetadataBytes || metadata.hasRoom(0, size))
      keepChunk(id, slice(input.peek(8 + size), 8), metadata);
    input.skip(8 + size);
  }
}

bool survey(ByteReader& input, Survey& survey) {
  const auto header = peekHeader(input);
  if (!header) return false;
  AudioPart& part = survey.addPart(AudioPart::Kind::wav, input.name());
  const auto start = input.position() + (header->pcm || header->holdsMp3 ? header->size : 0);
  takeHeader(input, *header, survey.metadataOfPart());
  DataChunk data(input, *header, survey.warn);
  while (input.skip(data.available()) > 0) continue;
  part.bytes.extents = {{start, input.position() - start}};
  part.pcm = header->pcm;
  if (part.pcm && part.pcm->format.channels > 0) {
    const auto frameBytes = bytesOf(part.pcm->stored) * static_cast<std::size_t>(part.pcm->format.channels);
    part.statedFrames = static_cast<Frames>(header->dataBytes.value_or(0) / frameBytes);
  }
  takeLastChunks(input, survey.metadataOfPart());
  return true;
}

}  // namespace trimpot::wav
