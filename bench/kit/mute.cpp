// Takes MPE as TrimpotSynth does and makes no sound, so that a render shows what it costs to deliver events.
#include <trimpot/kit.h>

class Mute : public kit::Instrument {
 public:
  std::size_t polyphony() const override { return 16; }

  void process(kit::Block& block) override {
    for (auto& note : block.notes()) note.ended = !note.held;
  }

  kit::Expressions expressions() const override {
    using enum kit::Expression;
    return {.offered = {tuning, brightness, pressure}, .x = tuning, .y = brightness, .pressure = pressure};
  }
};

TRIMPOT_PLUGIN(Mute, {.name = "Mute", .vendor = "trimpot", .id = "org.trimpot.mute"});
