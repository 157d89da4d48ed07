#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <numbers>

#include "analysis/true_peak.h"
#include "io/automation/automation_file.h"
#include "model/tempo_map.h"
#include "render/loop.h"

namespace trimpot {
namespace {

RC_GTEST_PROP(TruePeak, IsThatOfAPulseBetweenSamplesHoweverItIsCut, ()) {
  const double centre = 1000 + *rc::gen::inRange(0, 10000) / 100.0, cycles = *rc::gen::inRange(0, 400) / 1000.0;
  std::vector<float> pulse(2200);
  for (std::size_t i = 0; i < pulse.size(); ++i) {
    const double time = static_cast<double>(i) - centre;
    pulse[i] = static_cast<float>(std::exp(-time * time / 2000) * std::cos(2 * std::numbers::pi * cycles * time));
  }
  analysis::TruePeakMeter meter(1);
  for (std::size_t at = 0, count = 0; at < pulse.size(); at += count) {
    count = std::min(*rc::gen::inRange<std::size_t>(1, 1500), pulse.size() - at);
    meter.write(std::array<const float*, 1>{&pulse[at]}, count);
  }
  RC_ASSERT(std::abs(meter.peak() - 1) < 0.004);
}

RC_GTEST_PROP(Bars, AreWhereTheTransportSaysTheyAre, ()) {
  TempoMap tempo;
  for (int i = 0, quarters = 0; i < 6; ++i, quarters += *rc::gen::inRange(1, 40)) {
    tempo.setTempo(quarters / 4.0, *rc::gen::inRange(40, 240));
    if (*rc::gen::arbitrary<bool>())
      tempo.setSignature(quarters / 4.0, *rc::gen::inRange(1, 13), 1 << *rc::gen::inRange(1, 5));
  }
  const int bar = *rc::gen::inRange(0, 40);
  const Time written = parseTime("bar " + std::to_string(bar + 1));
  const double beats = tempo.withoutBars(written).amount;
  const MusicalTime told = tempo.at(tempo.secondsAt(beats) + 1e-6);
  RC_ASSERT(told.bar == bar);
  RC_ASSERT(std::abs(told.barStart - beats) < 1e-9);
  RC_ASSERT(parseTime(timeText(written)) == written);
}

class Ramp final : public AudioSource {
 public:
  explicit Ramp(std::size_t frames) : frames_(frames) {}
  AudioFormat format() const override { return {1, 1000}; }
  std::optional<Frames> length() const override { return {}; }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    frames = std::min(frames, frames_ - position_);
    for (std::size_t i = 0; i < frames; ++i) channels[0][i] = static_cast<float>(++position_);
    return frames;
  }

 private:
  std::size_t frames_, position_ = 0;
};

// The plugin is one that plays its input early, as the first half of a linear-phase filter does.
RC_GTEST_PROP(Loops, EndWithWhatSoundsBeforeTheirStart, ()) {
  const int length = *rc::gen::inRange(50, 3000), latency = *rc::gen::inRange(1, 500),
            early = *rc::gen::inRange(0, latency + 1);
  ProjectInputs inputs;
  inputs.project.timing.rate = 1000;
  auto& source = inputs.tracks.emplace_back().audio.emplace_back(std::make_unique<Ramp>(length));
  Loop loop(inputs, {});
  loop.expect(latency);
  AudioSpool played(1, "played");
  const AudioBlock block(1);
  source->skip(early);
  while (const auto count = source->read(block.channels(), 777)) played.write(block.channels(), count);

  RC_ASSERT(loop.wrap(played, "wrapped").read(0, block.channels(), AudioBlock::frames) ==
            static_cast<std::size_t>(length));
  for (int i = 0; i < length; ++i) RC_ASSERT(block.channels()[0][i] == static_cast<float>((i + early) % length + 1));
}

TEST(Timecode, DropFrameCountsEveryFrameOnce) {
  int frames = 0;
  for (int second = 0; second < 660; ++second) {
    for (int frame = second % 60 == 0 && second % 600 != 0 ? 2 : 0; frame < 30; ++frame) {
      const auto code =
          "00:" + std::to_string(second / 60) + ':' + std::to_string(second % 60) + ';' + std::to_string(frame);
      ASSERT_NEAR(parseTime(code + "@29.97").amount, frames++ * 1001 / 30000.0, 1e-9) << code;
    }
  }
}

}  // namespace
}  // namespace trimpot
