// A gain written on the kit. direct_gain.cpp is the same without it.
#include <trimpot/kit.h>

#include "scale.h"

struct Gain : kit::Effect {
  kit::Number gain{{.id = 1, .name = "Gain", .range = {-60, 12}, .unit = "dB", .readAsGain = true}};

  void process(kit::Block& block) override {
    if (gain.moves()) [[unlikely]] {
      for (auto frame : block) frame.scale(gain[frame]);
      return;
    }
    const float factor = gain.value();
    for (std::size_t channel = 0; channel < 2; ++channel)
      scale(block.input(channel).data(), block.output(channel).data(), block.size(), factor);
  }
};

TRIMPOT_PLUGIN(Gain, {.name = "KitGain", .vendor = "trimpot", .flushDenormals = false});
