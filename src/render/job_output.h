#pragma once

#include "io/audio/audio_file.h"
#include "model/envelope.h"
#include "platform/worker_side.h"
#include "project/job.h"

namespace trimpot {

/// "-" is standard output.
OutputFile openOutputFile(const std::string& path, WorkerSide& side);

/// One audio output of a job, and what is worth telling of it.
class JobOutput final : public AudioSink {
 public:
  /// Throws at once if `path` cannot be written. Without one, the audio goes to shared memory from `sharedStart` on.
  JobOutput(const std::string& path, WorkerSide& side, std::size_t sharedStart = 0);

  /// `likelyFrames` need not be right.
  void begin(AudioFormat format, Frames likelyFrames);
  void write(std::span<const float* const> channels, std::size_t frames) override;
  /// Does all that can fail for lack of space, and warns of clipping and of silence.
  void finish(const Warn& warn);
  void commit();

  AudioFormat format() const { return format_; }
  float peak() const { return peak_; }
  std::optional<SharedAudio> shared() const { return file_ ? std::nullopt : std::optional(shared_); }

  std::optional<Envelope> envelope;  ///< Kept only if it is there before the first write.

 private:
  SharedMemory& memory_;
  SharedAudio shared_;
  std::unique_ptr<AudioSink> sharedSink_;
  std::optional<OutputFile> file_;
  std::unique_ptr<AudioWriter> writer_;
  AudioFormat format_;
  Frames written_ = 0;
  float peak_ = 0;
  std::optional<Frames> firstOver_;
};

}  // namespace trimpot
