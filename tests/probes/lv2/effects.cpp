// Probes of ports, timing and MIDI, and those with a fault for `check`.
#include <lv2/buf-size/buf-size.h>
#include <lv2/midi/midi.h>
#include <lv2/options/options.h>
#include <lv2/time/time.h>

#include <algorithm>
#include <bit>

#include "probes/lv2/base.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

struct Gain : Lv2Probe {
  void run(std::uint32_t frames) override {
    for (std::uint32_t i = 0; i < frames; ++i) signal(1)[i] = signal(0)[i] * control(2);
  }
};

// Puts the plain value of its nth port on its nth channel, and the first on its meter.
struct Values : Lv2Probe {
  void run(std::uint32_t frames) override {
    constexpr std::size_t count = 9;
    for (std::size_t i = 0; i < count; ++i) std::fill_n(signal(count + i), frames, control(i));
    control(2 * count) = control(0);
  }
};

struct Latency : Lv2Probe {
  std::array<float, 1024> past{};
  std::size_t now = 0;

  void activate() override { past = {}; }
  void run(std::uint32_t frames) override {
    const auto delay = static_cast<std::size_t>(control(3) = control(2));
    for (std::uint32_t i = 0; i < frames; ++i, ++now) {
      past.at(now % past.size()) = signal(0)[i];
      signal(1)[i] = past.at((now - delay) % past.size());
    }
  }
};

// Adds the held key over 128 to its output, and passes notes on an octave up.
struct Notes : Gain {
  float held = 0;
  LV2_URID midi = 0;
  std::uint32_t lateness = 0;

  void create() override { midi = map(LV2_MIDI__MidiEvent); }
  void activate() override { held = 0; }
  void run(std::uint32_t frames) override {
    Gain::run(frames);
    beginOutput(4);
    std::int64_t done = 0;
    const auto playUntil = [&](std::int64_t end) {
      for (; done < end; ++done) signal(1)[done] += held;
    };
    LV2_ATOM_SEQUENCE_FOREACH(atoms(3), event) {
      if (!expect(event->time.frames >= done && event->time.frames < frames, "run",
                  "events are in order, in the block"))
        break;
      const auto* first = reinterpret_cast<const std::uint8_t*>(event + 1);
      trace("midi\tstatus=%d\tsize=%u", *first, event->body.size);
      if (event->body.type != midi || (*first & 0xe0) != 0x80) continue;
      playUntil(event->time.frames);
      held = *first >= 0x90 ? static_cast<float>(first[1]) / 128 : 0;
      const std::array<std::uint8_t, 3> moved{first[0], static_cast<std::uint8_t>(first[1] + 12), first[2]};
      lv2_atom_forge_frame_time(&forge, event->time.frames + lateness);
      lv2_atom_forge_atom(&forge, moved.size(), midi);
      lv2_atom_forge_write(&forge, moved.data(), moved.size());
    }
    playUntil(frames);
  }
};

struct Fixed : Notes {
  std::uint32_t size = 0;

  void create() override {
    Notes::create();
    for (const auto* option = feature<LV2_Options_Option>(LV2_OPTIONS__options); option->key != 0; ++option) {
      if (option->key == map(LV2_BUF_SIZE__minBlockLength)) size = *static_cast<const std::uint32_t*>(option->value);
    }
  }
  void run(std::uint32_t frames) override {
    expect(frames == size && std::has_single_bit(frames), "run", "every block is the one power of two");
    Notes::run(frames);
  }
};

// Puts out the beat in the bar, the bar, its tempo port and its freewheel port. It counts on by itself, as plugins do.
struct Position : Lv2Probe {
  std::array<LV2_URID, 6> keys{};
  double beat = 0, step = 0, beatsInBar = 4;
  float bar = 0;

  void create() override {
    keys = {map(LV2_TIME__barBeat), map(LV2_TIME__beatsPerMinute),
            map(LV2_TIME__speed),   map(LV2_TIME__beatsPerBar),
            map(LV2_TIME__bar),     map(LV2_TIME__beat)};
  }
  void run(std::uint32_t frames) override {
    LV2_ATOM_SEQUENCE_FOREACH(atoms(0), event) {
      const auto read = [&]<class Number>(LV2_URID key, Number) {
        const LV2_Atom* value = nullptr;
        lv2_atom_object_get(reinterpret_cast<const LV2_Atom_Object*>(&event->body), key, &value, 0);
        return *reinterpret_cast<const Number*>(value + 1);
      };
      trace("position\tbeat=%.17g", read(keys[5], 0.0));
      beat = read(keys[0], 0.0F);
      step = static_cast<double>(read(keys[1], 0.0F)) * read(keys[2], 0.0F) / 60 / 48000;
      beatsInBar = read(keys[3], 0.0F);
      bar = static_cast<float>(read(keys[4], std::int64_t{}));
    }
    for (std::uint32_t i = 0; i < frames; ++i, beat += step) {
      if (beat > beatsInBar - step / 2) {
        beat -= beatsInBar;
        ++bar;
      }
      signal(3)[i] = static_cast<float>(beat);
      signal(4)[i] = bar;
      signal(5)[i] = control(1);
      signal(6)[i] = control(2);
    }
  }
};

// Left is the input, right the sidechain, Aux the input turned over, and the CV output the CV input.
struct Buses : Lv2Probe {
  void run(std::uint32_t frames) override {
    expect(!ports[7], "run", "a port of an unknown kind is not connected");
    for (std::uint32_t i = 0; i < frames; ++i) {
      const float key = signal(0)[i], input = signal(1)[i], voltage = signal(2)[i];
      signal(3)[i] = -input;
      signal(4)[i] = key;
      signal(5)[i] = input;
      signal(6)[i] = voltage;
    }
  }
};

struct ClearsFirst : Gain {
  void run(std::uint32_t frames) override {
    std::fill_n(signal(1), frames, 0.0F);
    Gain::run(frames);
  }
};

struct DividesByFrames : Gain {
  void run(std::uint32_t frames) override { frames == 0 ? crash() : Gain::run(frames); }
};

struct Undeclared : Gain {
  void create() override {
    if (!feature<LV2_URID_Map>(LV2_URID__map)) crash();
  }
};

struct LateEvents : Notes {
  LateEvents() { lateness = 4096; }
};

const AddLv2 listed[] = {{"Gain", createLv2<Gain>},
                         {"Needy", createLv2<Gain>},
                         {"Misdeclared", createLv2<Gain>},
                         {"Values", createLv2<Values>},
                         {"Latency", createLv2<Latency>},
                         {"Notes", createLv2<Notes>},
                         {"Fixed", createLv2<Fixed>},
                         {"Bounded", createLv2<Fixed>},
                         {"Transport", createLv2<Position>},
                         {"Buses", createLv2<Buses>},
                         {"ClearsFirst", createLv2<ClearsFirst>},
                         {"DividesByFrames", createLv2<DividesByFrames>},
                         {"Undeclared", createLv2<Undeclared>},
                         {"LateEvents", createLv2<LateEvents>}};

}  // namespace
}  // namespace trimpot::probes
