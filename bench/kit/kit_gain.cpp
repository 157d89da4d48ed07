// A gain written on the kit. direct_gain.cpp is the same without it.
#include <trimpot/kit.h>

#include "scale.h"

struct Gain : kit::Effect {
  kit::Number gain{{.id = 1, .name = "Gain", .range = {-60, 12}, .unit = "dB", .readAsGain = true}};

  void process(kit::Block& block) override {
    if (gain.moves()) return follow(block);
    const float factor = gain.value();
    for (std::size_t channel = 0; channel < 2; ++channel)
      scale(block.input(channel).data(), block.output(channel).data(), block.size(), factor);
  }

  [[gnu::noinline]] void follow(kit::Block& block) const {
    const auto factors = gain.values();
    for (std::size_t channel = 0; channel < 2; ++channel) {
      const auto in = block.input(channel);
      const auto out = block.output(channel);
      for (std::size_t i = 0; i < factors.size(); ++i) out[i] = in[i] * factors[i];
    }
  }
};

TRIMPOT_PLUGIN(Gain, {.name = "KitGain", .vendor = "trimpot", .flushDenormals = false});
