#include "analysis/loudness.h"

#include <ebur128.h>

#include <array>
#include <bit>
#include <numeric>
#include <vector>

#include "analysis/decibels.h"
#include "analysis/true_peak.h"
#include "base/fail.h"
#include "base/samples.h"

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

  // libebur128 would keep every block, or else round each to 0.1 LU, and it could not gate them at another gain.
  void endStep() {
    constexpr unsigned stepMilliseconds = 100;
    double ofStep = -HUGE_VAL;
    ebur128_loudness_window(state.get(), stepMilliseconds, &ofStep);
    stepPowers[frames / step % stepPowers.size()] = std::pow(10, ofStep / 10);
    const double power = std::reduce(stepPowers.begin(), stepPowers.end()) / 4, loudness = 10 * std::log10(power);
    if (frames < stepPowers.size() * step || !(loudness > quietestBlock)) return;
    Bin& bin = bins[static_cast<std::size_t>(
        std::min((loudness - quietestBlock) * binsPerLu, static_cast<double>(bins.size() - 1)))];
    bin.power += power;
    ++bin.blocks;
  }
  double meanAbove(double gate) const {
    const double least = std::pow(10, gate / 10);
    Bin all;
    for (const Bin& bin : bins) {
      if (bin.power > least * bin.blocks) all = {all.power + bin.power, all.blocks + bin.blocks};
    }
    return all.blocks > 0 ? 10 * std::log10(all.power / all.blocks) : -HUGE_VAL;
  }

  struct Bin {
    double power = 0, blocks = 0;
  };
  static constexpr double quietestBlock = -150, loudestBlock = 50, binsPerLu = 100;

  TruePeakMeter truePeak;
  std::size_t step;  // A block is four of these, and one starts at each.
  std::unique_ptr<ebur128_state, Destroy> state;
  std::vector<float> interleaved;
  std::vector<Bin> bins = std::vector<Bin>(static_cast<std::size_t>((loudestBlock - quietestBlock) * binsPerLu));
  std::array<double, 4> stepPowers{};
  std::uint64_t frames = 0;
  float peak = 0;
};

LoudnessMeter::LoudnessMeter(const AudioFormat& format, bool findsRange)
    : inside_(std::make_unique<Inside>(
          Inside{TruePeakMeter(format.channels), static_cast<std::size_t>((format.rate + 5) / 10)})) {
  inside_->state.reset(ebur128_init(format.channels, format.rate, findsRange ? EBUR128_MODE_LRA : EBUR128_MODE_M));
  if (!inside_->state)
    fail("loudness cannot be measured in {} channels at {} Hz. The most is 64 channels", format.channels, format.rate);
  for (unsigned channel = 0; const int speaker : speakersOf(format))
    ebur128_set_channel(inside_->state.get(), channel++, speaker);
}

LoudnessMeter::~LoudnessMeter() = default;

void LoudnessMeter::write(std::span<const float* const> channels, std::size_t frames) {
  Inside& in = *inside_;
  in.truePeak.write(channels, frames);
  for (const float* channel : channels) in.peak = std::max(in.peak, peakOf({channel, frames}));
  for (std::size_t first = 0, count = 0; first < frames; first += count) {
    count = std::min<std::size_t>(frames - first, in.step - in.frames % in.step);
    in.interleaved.resize(channels.size() * count);
    for (std::size_t c = 0; c < channels.size(); ++c) {
      for (std::size_t i = 0; i < count; ++i) in.interleaved[i * channels.size() + c] = channels[c][first + i];
    }
    ebur128_add_frames_float(in.state.get(), in.interleaved.data(), count);
    in.frames += count;
    if (in.frames % in.step == 0) in.endStep();
  }
}

double LoudnessMeter::integrated(double gain) const {
  constexpr double absoluteGate = -70, relativeGate = -10;
  const double least = absoluteGate - gain;
  return inside_->meanAbove(std::max(least, inside_->meanAbove(least) + relativeGate)) + gain;
}

double LoudnessMeter::shortTerm() const { return inside_->read(ebur128_loudness_shortterm); }
double LoudnessMeter::range() const { return inside_->read(ebur128_loudness_range); }
double LoudnessMeter::truePeak() const { return decibelsOf(inside_->truePeak.peak()); }
double LoudnessMeter::peak() const { return decibelsOf(inside_->peak); }

}  // namespace trimpot::analysis
