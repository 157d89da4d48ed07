// Habits of Surge XT and OB-Xf.
#include <cmath>
#include <numbers>

#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

// Whatever value it is asked about, it displays the one that it has glided to. Level shows that as decibels.
struct GlidingText : ClapProbe {
  std::array<double, 2> glided{};

  GlidingText() {
    add({.id = 0, .name = "Macro"});
    add({.id = 1, .name = "Level"});
    render = [this] {
      for (const int id : {0, 1}) glided[id] += (parameters[id].value - glided[id]) / 50;
      renderValues();
    };
  }
  bool valueToText(clap_id id, double, char* text, std::uint32_t size) override {
    return std::snprintf(text, size, id == 0 ? "%f" : "%.2f dB", id == 0 ? glided[0] : 60 * glided[1] - 60) > 0;
  }
  bool textToValue(clap_id, const char*, double*) override { return false; }
};

struct MidiSynth : ClapProbe {
  MidiSynth() {
    takesNotes = true;
    inputs.clear();
    dialects = CLAP_NOTE_DIALECT_MIDI | CLAP_NOTE_DIALECT_MIDI_MPE;
    preferredDialect = CLAP_NOTE_DIALECT_MIDI;
  }
  void receive(const clap_event_header_t& event) override {
    if (event.type == CLAP_EVENT_MIDI) take(reinterpret_cast<const clap_event_midi_t&>(event).data);
    ClapProbe::receive(event);
  }
  virtual void take(const std::uint8_t* bytes) = 0;
};

// A thread loads each program. Until it is done there is no sound, and then the held notes' level is the program / 8.
struct BackgroundProgram : MidiSynth {
  std::atomic<int> program = 8;
  std::jthread loader;

  BackgroundProgram() {
    render = [this] {
      for (const Voice& voice : voices) out(0) += voice.velocity * program / 8;
    };
  }
  void take(const std::uint8_t* bytes) override {
    if (bytes[0] >> 4 != 0xc) return;
    program = 0;
    loader = std::jthread([this, wanted = bytes[1]] {
      for (const auto start = std::clock(); std::clock() - start < CLOCKS_PER_SEC / 20;) continue;
      program = wanted;
    });
  }
};

// A sine for the first note. With `Shared`, a bend on any channel moves it, though the port claims MPE.
template <bool Shared>
struct BentSine : MidiSynth {
  double semitones = 0, phase = 0;

  BentSine() {
    render = [this] {
      phase += 2 * std::numbers::pi * 440 * std::exp2((voices[0].key + semitones - 69) / 12) / rate;
      out(0) = out(1) = voices[0].velocity * std::sin(phase);
    };
  }
  void take(const std::uint8_t* bytes) override {
    if (bytes[0] >> 4 == 0xe && (Shared || (bytes[0] & 0xf) == voices[0].channel)) semitones = (bytes[2] - 64) / 32.0;
  }
};

const Add glidingText("Gliding Text", create<GlidingText>);
const Add backgroundProgram("Background Program", create<BackgroundProgram>);
const Add sharedBend("Shared Bend", create<BentSine<true>>);
const Add ownBend("Own Bend", create<BentSine<false>>);

}  // namespace
}  // namespace trimpot::probes
