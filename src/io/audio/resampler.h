#pragma once

#include "io/audio/spool.h"

struct soxr;

namespace trimpot {

/// Throws `InputError` if the two rates are too far apart.
void checkResampling(int from, int to);

/// Passes on what it is written at another rate, with no delay.
class RateConverter final : public AudioSink {
 public:
  /// Only the ratio of `from` and `to` matters.
  RateConverter(int channels, double from, double to, AudioSink& sink);

  void write(std::span<const float* const> channels, std::size_t frames) override;
  /// Passes on the rest.
  void finish();

 private:
  std::unique_ptr<soxr, void (*)(soxr*)> soxr_;
  AudioBlock block_;
  AudioSink& sink_;
};

}  // namespace trimpot
