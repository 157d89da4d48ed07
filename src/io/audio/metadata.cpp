#include "io/audio/metadata.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <utility>

#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/wav_metadata.h"

namespace trimpot {
namespace {

constexpr std::string_view maskKey = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

// These tell of the samples or the encoding that were, and would mislead a player.
bool isStaleTag(std::string_view key) {
  constexpr auto starts = std::to_array<std::string_view>({"REPLAYGAIN_", "R128_", "MP3GAIN_", "ITUNNORM", "ITUNSMPB"});
  constexpr auto keys = std::to_array<std::string_view>(
      {"ENCODER", "ENCODER_OPTIONS", "DURATION", "MAJOR_BRAND", "MINOR_VERSION", "COMPATIBLE_BRANDS"});
  return std::ranges::any_of(starts, [&](auto start) { return key.starts_with(start); }) ||
         std::ranges::count(keys, key) > 0;
}

std::optional<Frames> countIn(std::string_view text, int base = 10) {
  Frames count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count, base);
  if (error != std::errc() || end != text.data() + text.size() || count < 0 || count > limits::samples) return {};
  return count;
}

// "01:02:03.456"
std::optional<double> chapterSeconds(std::string_view text) {
  const auto colon = text.find(':');
  if (colon == std::string_view::npos || text.size() < colon + 6 || text[colon + 3] != ':') return {};
  const auto digits = text.substr(std::min(colon + 7, text.size()), 9);
  const auto hours = countIn(text.substr(0, colon)), minutes = countIn(text.substr(colon + 1, 2)),
             seconds = countIn(text.substr(colon + 4, 2)), fraction = digits.empty() ? 0 : countIn(digits);
  if (!hours || !minutes || !seconds || !fraction || *hours * 3600 > limits::seconds) return {};
  return static_cast<double>(*hours * 3600 + *minutes * 60 + *seconds) +
         static_cast<double>(*fraction) / std::pow(10, digits.size());
}

void interpretChapters(AudioMetadata& metadata) {
  std::map<std::string, std::size_t> markerOfName;
  std::erase_if(metadata.tags, [&](const AudioMetadata::Tag& tag) {
    const bool isChapter = tag.key.starts_with("CHAPTER") && countIn(std::string_view(tag.key).substr(7));
    const auto seconds = isChapter ? chapterSeconds(tag.value) : std::nullopt;
    if (!seconds) return false;
    markerOfName[tag.key + "NAME"] = metadata.markers.size();
    metadata.markers.push_back({0, std::llround(*seconds * metadata.rate)});
    return true;
  });
  std::erase_if(metadata.tags, [&](const AudioMetadata::Tag& tag) {
    const auto found = markerOfName.find(tag.key);
    if (found != markerOfName.end()) metadata.markers[found->second].name = tag.value;
    return found != markerOfName.end();
  });
}

}  // namespace

void AudioMetadata::addTag(std::string_view key, std::string_view value) {
  Tag added{validUtf8(key), validUtf8(value.substr(0, value.find('\0')))};
  for (char& c : added.key) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c == '=' || c == 0 ? '_' : c;
  if (key.empty() || added.value.empty() || isStaleTag(added.key) || !hasRoom(tags.size(), key.size() + value.size()))
    return;
  if (std::ranges::find(tags, added) == tags.end()) tags.push_back(std::move(added));
}

std::string_view AudioMetadata::tag(std::string_view key) const {
  const auto found = std::ranges::find(tags, key, &Tag::key);
  return found == tags.end() ? std::string_view() : found->value;
}

bool AudioMetadata::hasRoom(std::size_t items, std::uint64_t bytes) {
  if (items < limits::audioMetadataItems && bytes <= limits::audioMetadataBytes - heldBytes) {
    heldBytes += bytes;
    return true;
  }
  leftOut.insert(fmt::format("metadata past {} MB or {} items", limits::audioMetadataBytes / limits::megabyte,
                             limits::audioMetadataItems));
  return false;
}

bool AudioMetadata::empty() const {
  return tags.empty() && pictures.empty() && !timecode && markers.empty() && loops.empty() && !rootKey &&
         wavChunks.empty() && aiffChunks.empty() && id3Frames.empty() && leftOut.empty();
}

std::uint32_t interpretTags(AudioMetadata& metadata, AudioFormat format) {
  metadata.rate = format.rate;
  metadata.channels = format.channels;
  const auto take = [&](std::string_view key, int base = 10) {
    auto text = metadata.tag(key);
    if (base == 16 && (text.starts_with("0x") || text.starts_with("0X"))) text.remove_prefix(2);
    const auto count = countIn(text, base);
    if (count) std::erase_if(metadata.tags, [&](const AudioMetadata::Tag& tag) { return tag.key == key; });
    return count;
  };
  if (const auto timecode = take("TIME_REFERENCE"); !metadata.timecode) metadata.timecode = timecode;
  if (countIn(metadata.tag("LOOPLENGTH")) || countIn(metadata.tag("LOOPEND"))) {
    if (const auto start = take("LOOPSTART")) {
      const auto length = take("LOOPLENGTH").value_or(take("LOOPEND").value_or(0) - *start);
      if (metadata.loops.empty()) metadata.loops.push_back({*start, std::max(length, Frames{1})});
    }
  }
  interpretChapters(metadata);
  return static_cast<std::uint32_t>(take(maskKey, 16).value_or(0));
}

void timecodeToTag(AudioMetadata& metadata) {
  if (const auto timecode = std::exchange(metadata.timecode, {}))
    metadata.tags.push_back({"TIME_REFERENCE", std::to_string(*timecode)});
}

void loopToTags(AudioMetadata& metadata) {
  const auto loop = std::ranges::find(metadata.loops, AudioMetadata::Loop::forward, &AudioMetadata::Loop::direction);
  if (loop == metadata.loops.end()) return;
  metadata.tags.push_back({"LOOPSTART", std::to_string(loop->start)});
  metadata.tags.push_back({"LOOPLENGTH", std::to_string(loop->length)});
  metadata.loops.erase(loop);
}

void markersToTags(AudioMetadata& metadata) {
  std::size_t number = 0;
  for (const auto& marker : std::exchange(metadata.markers, {})) {
    if (marker.length > 0) metadata.leftOut.insert("the ends of regions");
    addChapter(metadata, number++, static_cast<double>(marker.start) / metadata.rate, marker.name);
  }
}

void maskToTag(AudioMetadata& metadata, std::uint32_t mask) {
  metadata.tags.push_back({std::string(maskKey), fmt::format("0x{:04X}", mask)});
}

void addChapter(AudioMetadata& metadata, std::size_t number, double seconds, std::string_view name) {
  const auto milliseconds = std::llround(seconds >= 0 ? std::min(seconds, limits::seconds) * 1000 : 0);
  const auto key = fmt::format("CHAPTER{:03}", number);
  metadata.addTag(key, fmt::format("{:02}:{:02}:{:02}.{:03}", milliseconds / 3'600'000, milliseconds / 60'000 % 60,
                                   milliseconds / 1000 % 60, milliseconds % 1000));
  metadata.addTag(key + "NAME", name);
}

std::set<std::string> describeRest(const AudioMetadata& metadata) {
  auto rest = metadata.leftOut;
  for (const auto& tag : metadata.tags) rest.insert(fmt::format("the tag {}", printable(tag.key)));
  if (!metadata.pictures.empty()) rest.insert("pictures");
  if (metadata.timecode.value_or(0) != 0) rest.insert("the timecode");
  if (!metadata.markers.empty()) rest.insert("markers");
  if (!metadata.loops.empty()) rest.insert("loops");
  if (metadata.rootKey.value_or(60) != 60) rest.insert("the root key");
  for (const auto& chunk : metadata.wavChunks) {
    if (!wav::isInterpreted(chunk)) rest.insert(fmt::format("the {} chunk", trim(chunk.id)));
  }
  for (const auto& chunk : metadata.aiffChunks) {
    if (chunk.id != "INST") rest.insert(fmt::format("the {} chunk", trim(chunk.id)));
  }
  for (const auto& frame : metadata.id3Frames) rest.insert(fmt::format("the ID3 frame {}", frame.id));
  return rest;
}

Frames framesAtRate(Frames frames, int from, int to) {
  return from == to ? frames : std::llround(std::clamp(static_cast<double>(frames) * to / from, -1e18, 1e18));
}

AudioMetadata atRate(AudioMetadata metadata, int rate) {
  const int from = std::exchange(metadata.rate, rate);
  const auto convert = [&](auto& span) {
    const auto end = framesAtRate(span.start + span.length, from, rate);
    span.start = framesAtRate(span.start, from, rate);
    span.length = end - span.start;
  };
  std::ranges::for_each(metadata.markers, convert);
  std::ranges::for_each(metadata.loops, convert);
  if (metadata.timecode) metadata.timecode = framesAtRate(*metadata.timecode, from, rate);
  return metadata;
}

AudioMetadata partOf(AudioMetadata metadata, Frames from, Frames to) {
  std::erase_if(metadata.markers, [&](const auto& each) {
    return each.start >= to || each.start + std::max(each.length, Frames{1}) <= from;
  });
  for (auto& marker : metadata.markers) {
    const Frames end = std::min(marker.start + marker.length, to) - from;
    marker.start = std::max(marker.start - from, Frames{0});
    marker.length = end - marker.start;
  }
  std::erase_if(metadata.loops, [&](const auto& each) { return each.start < from || each.start + each.length > to; });
  for (auto& loop : metadata.loops) loop.start -= from;
  if (metadata.timecode) *metadata.timecode += from;
  wav::forgetPlaces(metadata);
  return metadata;
}

AudioMetadata asLoop(AudioMetadata metadata, int rate, Frames length) {
  const int former = metadata.rate;
  metadata = atRate(std::move(metadata), rate);
  wav::convertChunks(metadata, former);
  metadata.loops = {{0, length}};
  std::erase_if(metadata.wavChunks, [](const AudioMetadata::Chunk& chunk) { return chunk.id == "smpl"; });
  return metadata;
}

}  // namespace trimpot
