#pragma once

#include "base/audio_stream.h"

namespace trimpot::analysis {

/// Loudness and peaks by ITU-R BS.1770 and EBU R 128. Each figure is -inf where there is nothing to measure.
class LoudnessMeter final : public AudioSink {
 public:
  /// A true peak takes most of the time.
  explicit LoudnessMeter(const AudioFormat& format, bool findsTruePeak = true);
  ~LoudnessMeter() override;

  void write(std::span<const float* const> channels, std::size_t frames) override;

  /// In LUFS: of all so far, and of the last 3 s.
  double integrated() const;
  double shortTerm() const;
  double range() const;     ///< In LU.
  double truePeak() const;  ///< In dBTP.
  double peak() const;      ///< Of the samples, in dBFS.

 private:
  struct Inside;
  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot::analysis
