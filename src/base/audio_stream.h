#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "base/units.h"
#include "trimpot/sample_format.h"

namespace trimpot {

struct AudioFormat {
  int channels = 0;
  int rate = 0;
  SampleFormat samples = SampleFormat::float32;
  std::uint32_t mask = 0;  ///< The speakers, as WAV's channel mask names them; 0 if they are not known.
};

/// How samples are turned into a file's.
struct Encoding {
  std::optional<double> quality;  ///< Of a lossy format, from 0 (smallest) to 1 (best).
  bool dither = false;            ///< Before rounding to integers.
  std::uint64_t seed = 0;         ///< Of that noise. Files that will be added up need different ones.
  std::optional<int> bitrate;     ///< In bits a second, in place of a quality.
};

/// A file's tags, timecode, markers and loops. Only io/audio looks inside.
struct AudioMetadata;

/// Audio that is read in order, a pointer a channel.
class AudioSource {
 public:
  virtual ~AudioSource() = default;
  virtual AudioFormat format() const = 0;
  /// What the source expects to give in all, if it knows. Only `read` tells for sure.
  virtual std::optional<Frames> length() const = 0;
  /// Gives the number of frames read, which is less than `frames` only at the end.
  virtual std::size_t read(std::span<float* const> channels, std::size_t frames) = 0;
  /// Passes over `frames` frames, or all that are left. What follows is the same as if they had been read.
  virtual void skip(Frames frames);
  /// Whether that takes no longer for many frames than for few, before the first `read`.
  virtual bool skipsAtOnce() const { return false; }
  /// Whether `read` only copies, so that an audio thread may call it for the frames that are `ready`.
  virtual bool isInMemory() const { return false; }
  /// How many frames `read` can be asked for without waiting for another process.
  virtual std::size_t ready() const { return SIZE_MAX; }
  /// Null if there is none. It knows its own rate, so it can be handed to a writer at any rate.
  virtual std::shared_ptr<const AudioMetadata> metadata() const { return nullptr; }
};

/// Reads to the end.
Frames countFrames(AudioSource& source);

/// Gives a new reader of the same audio each time.
using AudioOpener = std::function<std::unique_ptr<AudioSource>()>;

/// Audio that is written in order, a pointer a channel.
class AudioSink {
 public:
  virtual ~AudioSink() = default;
  virtual void write(std::span<const float* const> channels, std::size_t frames) = 0;
};

}  // namespace trimpot
