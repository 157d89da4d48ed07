#pragma once

#include "io/audio/audio_file.h"
#include "platform/worker_side.h"
#include "project/report.h"
#include "render/shared_audio.h"

namespace trimpot {

/// "-" is standard output.
OutputFile openOutputFile(const std::string& path, WorkerSide& side);

/// One audio output of a render, and what is worth telling of it.
class AudioOutput final : public AudioSink {
 public:
  /// Throws at once if the file's name is no container's.
  explicit AudioOutput(OutputFile file);
  /// To shared memory. `name` is for messages. A `stream` is told how far it has been written.
  AudioOutput(SharedHeap& heap, std::string name, SharedStream* stream = nullptr)
      : heap_(&heap), stream_(stream), name_(std::move(name)) {}

  /// `likelyFrames` need not be right.
  void begin(AudioFormat format, const Encoding& encoding, std::shared_ptr<const AudioMetadata> metadata,
             Frames likelyFrames, const Warn& warn, const ffmpeg::Video* video = nullptr);
  /// Throws what `begin` would for this format.
  void checkFormat(AudioFormat format, const Encoding& encoding) const;
  /// After `begin`: has `play` write a temporary file of the same kind, and reads that back.
  std::unique_ptr<AudioSource> trial(const std::function<void(AudioSink&)>& play) const;
  /// After `begin`: warns if the file cannot have the sample format that the user chose.
  void expectSamples(SampleFormat chosen, const Warn& warn) const;
  void write(std::span<const float* const> channels, std::size_t frames) override;
  /// Does all that can fail for lack of space, and warns of clipping and of silence.
  void finish(const Warn& warn);
  void commit();

  std::string path() const { return file_ ? file_->path() : ""; }
  const std::string& name() const { return name_; }
  bool isLossy() const { return file_ && isLossyName(name_); }
  AudioFormat format() const { return format_; }
  float peak() const { return peak_; }
  std::optional<SharedAudio> shared() const { return file_ ? std::nullopt : std::optional(shared_); }

  std::optional<Report::Level> level;  ///< If one was asked for.

 private:
  SharedHeap* heap_ = nullptr;
  SharedStream* stream_ = nullptr;
  std::string name_;
  SharedAudio shared_;
  std::optional<OutputFile> file_;
  std::unique_ptr<AudioWriter> writer_;
  AudioFormat format_;
  Encoding encoding_;
  Frames written_ = 0;
  float peak_ = 0;
  std::optional<Frames> firstOver_;
};

}  // namespace trimpot
