#pragma once

#include "base/audio_stream.h"

namespace trimpot::analysis {

/// Loudness and peaks by ITU-R BS.1770 and EBU R 128. Each figure is -inf where there is nothing to measure.
class LoudnessMeter final : public AudioSink {
 public:
  /// Without `findsRange`, it has no `shortTerm` and no `range`, and its memory does not grow.
  explicit LoudnessMeter(const AudioFormat& format, bool findsRange = true);
  ~LoudnessMeter() override;

  void write(std::span<const float* const> channels, std::size_t frames) override;

  /// In LUFS, of all so far if it had been `gain` decibels louder. That moves parts of it across the gate at -70 LUFS.
  double integrated(double gain = 0) const;
  double shortTerm() const;  ///< In LUFS, of the last 3 s.
  double range() const;      ///< In LU.
  double truePeak() const;   ///< In dBTP.
  double peak() const;       ///< Of the samples, in dBFS.

 private:
  struct Inside;
  std::unique_ptr<Inside> inside_;
};

}  // namespace trimpot::analysis
