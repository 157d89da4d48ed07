#include "analysis/loudness.h"

#include <ebur128.h>

#include <array>
#include <bit>
#include <vector>

#include "analysis/decibels.h"
#include "base/fail.h"

namespace trimpot::analysis {
namespace {

// The LFE is left out, and speakers to the sides count for more. In 5.1 the back ones stand there.
std::vector<int> speakersOf(const AudioFormat& format) {
  constexpr std::array<std::uint32_t, 9> usualMasks{0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f};
  constexpr std::uint32_t lfe = 0x8, back = 0x130, side = 0x600;
  const auto channels = static_cast<std::size_t>(format.channels);
  std::uint32_t mask = std::popcount(format.mask) == format.channels ? format.mask
                       : channels < usualMasks.size()                ? usualMasks.at(channels)
                                                                     : 0;
  std::vector<int> speakers(channels, EBUR128_CENTER);
  for (std::size_t i = 0; mask != 0; mask &= mask - 1, ++i) {
    const std::uint32_t speaker = std::uint32_t{1} << std::countr_zero(mask);
    speakers[i] = speaker == lfe ? EBUR128_UNUSED : (speaker & (back | side)) ? EBUR128_LEFT_SURROUND : EBUR128_CENTER;
  }
  return speakers;
}

}  // namespace

struct LoudnessMeter::Inside {
  struct Destroy {
    void operator()(ebur128_state* state) const { ebur128_destroy(&state); }
  };
  double read(int (*figure)(ebur128_state*, double*)) const {
    double value = -HUGE_VAL;
    figure(state.get(), &value);
    return value;
  }
  double highest(int (*peakOf)(ebur128_state*, unsigned, double*)) const {
    double most = 0, peak = 0;
    for (unsigned channel = 0; channel < state->channels; ++channel) {
      if (peakOf(state.get(), channel, &peak) == EBUR128_SUCCESS) most = std::max(most, peak);
    }
    return decibelsOf(most);
  }

  std::unique_ptr<ebur128_state, Destroy> state;
  std::vector<float> interleaved;
};

LoudnessMeter::LoudnessMeter(const AudioFormat& format, bool findsTruePeak) : inside_(std::make_unique<Inside>()) {
  const int mode =
      EBUR128_MODE_I | EBUR128_MODE_LRA | (findsTruePeak ? EBUR128_MODE_TRUE_PEAK : EBUR128_MODE_SAMPLE_PEAK);
  inside_->state.reset(ebur128_init(format.channels, format.rate, mode));
  if (!inside_->state)
    fail("loudness cannot be measured in {} channels at {} Hz. The most is 64 channels", format.channels, format.rate);
  for (unsigned channel = 0; const int speaker : speakersOf(format))
    ebur128_set_channel(inside_->state.get(), channel++, speaker);
}

LoudnessMeter::~LoudnessMeter() = default;

void LoudnessMeter::write(std::span<const float* const> channels, std::size_t frames) {
  auto& interleaved = inside_->interleaved;
  interleaved.resize(channels.size() * frames);
  for (std::size_t c = 0; c < channels.size(); ++c) {
    for (std::size_t i = 0; i < frames; ++i) interleaved[i * channels.size() + c] = channels[c][i];
  }
  ebur128_add_frames_float(inside_->state.get(), interleaved.data(), frames);
}

double LoudnessMeter::integrated() const { return inside_->read(ebur128_loudness_global); }
double LoudnessMeter::shortTerm() const { return inside_->read(ebur128_loudness_shortterm); }
double LoudnessMeter::range() const { return inside_->read(ebur128_loudness_range); }
double LoudnessMeter::truePeak() const { return inside_->highest(ebur128_true_peak); }
double LoudnessMeter::peak() const { return inside_->highest(ebur128_sample_peak); }

}  // namespace trimpot::analysis
