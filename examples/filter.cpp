// A mono or stereo filter whose cutoff can follow the level of a sidechain.
#include <trimpot/kit.h>

#include "peak_meter.h"
#include "state_variable_filter.h"

class Filter : public kit::Effect {
  kit::Number cutoff{{.id = 1,
                      .name = "Cutoff",
                      .shortName = "Cut",
                      .group = "Filter",
                      .range = kit::logarithmic(20, 20000),
                      .initial = 1000,
                      .unit = "Hz",
                      .smoothing = 0.005,
                      .controller = 74}};
  kit::Number resonance{{.id = 2,
                         .name = "Resonance",
                         .shortName = "Res",
                         .group = "Filter",
                         .range = {0, 100},
                         .unit = "%",
                         .smoothing = 0.005,
                         .controller = 71}};
  kit::Choice mode{
      {.id = 3, .name = "Mode", .group = "Filter", .choices = {"Low-pass", "Band-pass", "High-pass", "Notch"}}};
  kit::Number drive{{.id = 4, .name = "Drive", .group = "Filter", .range = {0, 36}, .unit = "dB", .smoothing = 0.005}};
  kit::Number depth{
      {.id = 5, .name = "Depth", .group = "Sidechain", .range = {-6, 6}, .unit = "oct", .smoothing = 0.005}};
  kit::Number release{{.id = 6,
                       .name = "Release",
                       .shortName = "Rel",
                       .group = "Sidechain",
                       .range = kit::logarithmic(5, 2000),
                       .initial = 100,
                       .unit = "ms"}};
  kit::Meter level{
      {.id = 7, .name = "Level", .group = "Output", .range = {-60, 6}, .unit = "dB", .silentAtMinimum = true}};
  kit::Bypass bypass{{.id = 8, .group = "Output", .smoothing = 0.005}};

  std::array<StateVariableFilter, 2> filters;
  PeakMeter meter;
  float rate = 0, attackFactor = 0, envelope = 0;
  std::size_t lastSideChannel = 0;

  /// What is left after one frame of a decay with this time constant.
  float decayFactor(float milliseconds) const { return std::exp(-1000 / (milliseconds * rate)); }

  /// Clean at 0 dB; the saturation fades in over the first 6.
  static float saturate(float sample, float decibels) {
    if (decibels == 0) return sample;
    const float gain = decibelsToGain(decibels);
    return std::lerp(sample, std::tanh(sample * gain) / std::sqrt(gain), std::min(decibels / 6, 1.0F));
  }

 public:
  kit::Buses buses() const override { return {.inputs = {{"Input"}, {"Sidechain"}}, .outputs = {{"Output"}}}; }
  std::vector<kit::BusLayout> otherLayouts() const override {
    return {{.inputs = {1, 2}, .outputs = {1}}, {.inputs = {1, 1}, .outputs = {1}}, {.inputs = {2, 1}, .outputs = {2}}};
  }
  double tail() const override { return 3; }

  void prepare(const kit::Setup& setup) override {
    rate = static_cast<float>(setup.sampleRate);
    attackFactor = decayFactor(2);
    lastSideChannel = setup.layout.inputs[1] - 1;
    meter.prepare(rate);
  }

  void reset() override {
    filters = {};
    envelope = 0;
    meter.reset();
  }

  void process(kit::Block& block) override {
    const bool retunes = cutoff.moves() || resonance.moves() || depth.moves() || depth.value() != 0;
    StateVariableFilter::Tuning tuning;
    float releaseFactor = 0;
    for (auto frame : block) {
      if (frame == 0 || release.moves()) releaseFactor = decayFactor(release[frame]);
      const float side =
          std::min(std::max(std::abs(frame.input(0, 1)), std::abs(frame.input(lastSideChannel, 1))), 1.0F);
      envelope = side + (envelope - side) * (side > envelope ? attackFactor : releaseFactor);
      if (frame == 0 || retunes)
        tuning = {cutoff[frame] * std::exp2(depth[frame] * envelope) / rate, resonance[frame] / 100};

      for (std::size_t channel = 0; channel < block.channels(); ++channel) {
        const float driven = saturate(frame.input(channel), drive[frame]);
        frame.output(channel) = filters[channel].process(driven, tuning, mode.value<StateVariableFilter::Mode>());
      }
    }
    meter.measure(block, level);
  }
};

TRIMPOT_PLUGIN(
    Filter,
    {.name = "TrimpotFilter",
     .vendor = "trimpot",
     .id = "org.trimpot.filter",
     .category = "Filter",
     .description = "A state-variable filter with drive and a sidechain",
     .help =
         "A full-scale signal on the sidechain moves the cutoff by Depth octaves. Release sets how fast it returns."});
