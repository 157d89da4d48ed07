#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/audio_stream.h"

namespace trimpot {

/// All of an audio file but its samples. Places are in frames at `rate`.
struct AudioMetadata {
  struct Tag {
    std::string key;  ///< As Vorbis comments name it, in capitals: "TITLE".
    std::string value;
    bool operator==(const Tag&) const = default;
  };
  struct Marker {
    std::uint32_t id = 0;
    Frames start = 0, length = 0;
    std::string name;
    bool operator==(const Marker&) const = default;
  };
  struct Loop {
    enum Direction : std::uint32_t { forward, alternating, backward };  // As WAV numbers them.
    Frames start = 0, length = 0;
    std::uint32_t direction = forward;
    bool operator==(const Loop&) const = default;
  };
  struct Picture {
    std::uint32_t role = 0;  ///< As ID3 and FLAC number them: 3 is the front cover.
    std::string mediaType, description, bytes;
    bool operator==(const Picture&) const = default;
  };
  /// As a file had it. Only a file of the same kind can take it.
  struct Chunk {
    std::string id, bytes;
    bool operator==(const Chunk&) const = default;
  };

  /// Passes over a tag that is empty, is there already, or measures the old samples, as ReplayGain does.
  void addTag(std::string_view key, std::string_view value);
  /// The first value of a tag, or an empty text.
  std::string_view tag(std::string_view key) const;

  /// Adds to one of the lists below, within the limits.
  template <class Item>
  void add(std::vector<Item>& list, Item item, std::size_t bytes = 0) {
    if (hasRoom(list.size(), bytes)) list.push_back(std::move(item));
  }
  /// False for what is too large to keep, which is then noted in `leftOut`.
  bool hasRoom(std::size_t items, std::uint64_t bytes);

  bool empty() const;
  bool operator==(const AudioMetadata&) const = default;

  int rate = 0, channels = 0;
  std::vector<Tag> tags;
  std::vector<Picture> pictures;
  std::optional<Frames> timecode;  ///< Of the first frame, from midnight.
  std::vector<Marker> markers;
  std::vector<Loop> loops;
  std::optional<double> rootKey;  ///< The MIDI key, with its fraction, at which a sampler plays this as it is.
  std::vector<Chunk> wavChunks, aiffChunks, id3Frames;
  std::set<std::string> leftOut;  ///< What the file had and this has not, in words for a warning.
  std::uint64_t heldBytes = 0;
};

/// Completes what a reader collected: tags that stand for a timecode, a loop, markers or speakers become those. Gives
/// the mask of the speakers, or 0.
std::uint32_t interpretTags(AudioMetadata& metadata, AudioFormat format);

/// The other way, for a format that has only tags. Each takes out of `metadata` what it could put into one.
void timecodeToTag(AudioMetadata& metadata);
void loopToTags(AudioMetadata& metadata);
void markersToTags(AudioMetadata& metadata);
void maskToTag(AudioMetadata& metadata, std::uint32_t mask);

/// What `metadata` still holds once a writer has taken its share, in words for a warning.
std::set<std::string> describeRest(const AudioMetadata& metadata);

/// The same moment at another rate.
Frames framesAtRate(Frames frames, int from, int to);
AudioMetadata atRate(AudioMetadata metadata, int rate);

/// For the frames from `from` to `to` alone: places count from there, and those outside are gone.
AudioMetadata partOf(AudioMetadata metadata, Frames from, Frames to);
/// At `rate`, with one loop over all of `length`.
AudioMetadata asLoop(AudioMetadata metadata, int rate, Frames length);

/// Adds a marker to metadata that has no rate yet.
void addChapter(AudioMetadata& metadata, std::size_t number, double seconds, std::string_view name);

}  // namespace trimpot
