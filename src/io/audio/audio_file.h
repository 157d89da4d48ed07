#pragma once

#include <memory>
#include <string>

#include "base/audio_stream.h"
#include "base/fail.h"
#include "platform/output_file.h"

namespace trimpot {

namespace ffmpeg {
struct Video;
}

/// Streams a sound file. Throws `InputError` if it is not audio; `warn` hears of damage, and of all that
/// goes unused. Files that were joined play one after another.
std::unique_ptr<AudioSource> openAudio(const std::string& path, Warn warn);
/// The same for a stream that is already open, such as standard input.
std::unique_ptr<AudioSource> openAudio(Descriptor stream, const std::string& name, Warn warn);
/// The same for a file's bytes.
std::unique_ptr<AudioSource> openAudioBytes(std::string_view bytes, const std::string& name, Warn warn);

/// `source` at another rate, with no delay.
std::unique_ptr<AudioSource> resampled(std::unique_ptr<AudioSource> source, int rate);

/// As a tape is: shorter and higher.
std::unique_ptr<AudioSource> spedUp(std::unique_ptr<AudioSource> source, double speed);
/// `factor` times as long, at the same pitch.
std::unique_ptr<AudioSource> stretched(std::unique_ptr<AudioSource> source, double factor);
/// Readers that skip at once. What `open` gives is decoded once, as far as they need it, into a temporary file.
AudioOpener decodedOnce(AudioOpener open, AudioFormat format, const std::string& name);

class AudioWriter : public AudioSink {
 public:
  /// What is really written: the nearest that the container can hold.
  virtual AudioFormat format() const = 0;
  /// Completes the header. The caller then commits the file.
  virtual void finish() = 0;
};

/// Whether the name's ending is one that audio files have, and whether such a file can be written.
bool isAudioName(std::string_view path);
bool isWritableAudioName(std::string_view path);
/// Whether such a file can be written with a picture.
bool isVideoName(std::string_view path);
bool isLossyName(std::string_view path);

/// Throws `InputError` if its parts contradict each other.
void checkEncoding(const Encoding& encoding);
/// Throws `InputError` unless the name's ending is a container that can be written.
void checkAudioName(const OutputFile& file);

/// The name's ending chooses the container; a stream without one gets WAV. Integer formats clip. `file` must outlive
/// the writer. `warn` hears of what the container cannot hold or use; without it, an `encoding` that cannot apply is
/// refused. A mask that does not name one speaker for each channel is ignored. A `video` needs a name for one, and
/// `warn`.
std::unique_ptr<AudioWriter> createAudio(OutputFile& file, AudioFormat format, const Encoding& encoding = {},
                                         std::shared_ptr<const AudioMetadata> metadata = {}, const Warn& warn = {},
                                         const ffmpeg::Video* video = nullptr);

/// For a sample format that the user chose: warns if `writer` cannot give it.
void warnOfOtherSamples(const AudioWriter& writer, SampleFormat chosen, const std::string& path, const Warn& warn);

}  // namespace trimpot
