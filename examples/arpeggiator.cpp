// Plays the keys that are held one after another, in time with the host's bars.
#include <trimpot/kit.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "arpeggiator_editor.h"

class Arpeggiator : public kit::NoteEffect {
  enum class Order { up, down, upAndDown, asPlayed };
  static constexpr std::array stepsPerBeat{1, 2, 3, 4, 6, 8};
  static constexpr int controlChange = 0xb0, bendChange = 0xe0, silent = -1;

  kit::Choice rate{{.id = 1, .name = "Rate", .choices = {"1/4", "1/8", "1/8T", "1/16", "1/16T", "1/32"}, .initial = 3}};
  kit::Choice order{{.id = 2, .name = "Order", .choices = {"Up", "Down", "Up and down", "As played"}}};
  kit::Integer octaves{{.id = 3, .name = "Octaves", .range = {1, 4}}};
  kit::Number gate{{.id = 4, .name = "Gate", .range = {5, 100}, .initial = 50, .unit = "%"}};
  kit::Switch hold{{.id = 5, .name = "Hold", .controller = 64}};
  // These two only pass through.
  kit::Integer bend{{.id = 6, .name = "Bend", .group = "Wheels", .range = {-8192, 8191}, .controller = kit::pitchBend}};
  kit::Integer modulation{{.id = 7, .name = "Modulation", .group = "Wheels", .range = {0, 127}, .controller = 1}};
  kit::Program program{{.id = 8, .name = "Program"},
                       {{"Init"},
                        {"Harp", {{rate, 5}, {octaves, 3}, {gate, 100}}},
                        {"Waves", {{rate, 2}, {order, 2}, {octaves, 2}, {gate, 80}}}}};

  std::atomic<int> sounding{silent};  // The editor shows it.
  double sampleRate = 0;
  double freeBeats = 0;  // The clock while the host is stopped, from the first key on.
  double phase = 1;      // How much of its step the last frame had behind it.
  std::size_t step = 0;
  int sentBend = 0, sentModulation = 0;

  void endNote(kit::Block& block, std::size_t frame) {
    if (const int key = sounding.exchange(silent); key != silent) block.sendNoteOff(frame, 0, key);
  }

  void playStep(kit::Block& block, std::size_t frame, std::span<const kit::Note* const> keys) {
    const std::size_t count = keys.size() * octaves.value();
    const bool turns = order.value<Order>() == Order::upAndDown && count > 1;
    std::size_t place = step++ % (turns ? 2 * count - 2 : count);
    if (place >= count) place = 2 * count - 2 - place;
    if (order.value<Order>() == Order::down) place = count - 1 - place;
    const kit::Note& note = *keys[place % keys.size()];
    const int key = note.key + 12 * static_cast<int>(place / keys.size());
    if (block.sendNoteOn(frame, 0, key, note.velocity)) sounding = key;
  }

  void passWheelsOn(kit::Block& block) {
    const int bent = bend.value() + 8192;
    if (bend.value() != sentBend && block.sendMidi(0, bendChange, bent & 127, bent >> 7)) sentBend = bend.value();
    if (modulation.value() != sentModulation && block.sendMidi(0, controlChange, 1, modulation.value()))
      sentModulation = modulation.value();
  }

 public:
  void prepare(const kit::Setup& setup) override { sampleRate = setup.sampleRate; }
  void reset() override {
    freeBeats = 0;
    phase = 1;
    step = 0;
  }

  void process(kit::Block& block) override {
    passWheelsOn(block);
    std::array<const kit::Note*, 128> room{};
    std::size_t count = 0;
    for (auto& note : block.notes()) {
      note.ended = !note.held && !hold.value();
      if (!note.ended) room[count++] = &note;
    }
    const auto keys = std::span(room).first(count);
    if (order.value<Order>() != Order::asPlayed) std::ranges::sort(keys, {}, &kit::Note::key);

    const auto song = block.transport();
    const double beatsPerFrame = song.tempo / 60 / sampleRate, bar = 4.0 * song.numerator / song.denominator;
    if (keys.empty()) step = 0;
    if (keys.empty() && !song.playing) {
      endNote(block, 0);
      return reset();
    }
    const double start = song.playing ? song.beats - song.barStart : freeBeats;
    for (auto frame : block) {
      // A hundredth of a frame keeps rounding from putting a step that is due on a frame onto the next.
      const double beats = start + (static_cast<double>(frame) + 0.01) * beatsPerFrame;
      const double steps = (song.playing ? std::fmod(beats, bar) : beats) * stepsPerBeat[rate.value()];
      const double before = std::exchange(phase, steps - std::floor(steps));
      if (phase < before || phase * 100 >= gate[frame]) endNote(block, frame);
      if (phase < before && !keys.empty()) playStep(block, frame, keys);
    }
    freeBeats += static_cast<double>(block.size()) * beatsPerFrame;
  }

  std::unique_ptr<kit::CustomEditor> makeEditor() override {
    return std::make_unique<ArpeggiatorEditor>(
        host(), std::vector<const kit::Parameter*>{&rate, &order, &octaves, &hold}, gate, sounding);
  }
};

TRIMPOT_PLUGIN(Arpeggiator, {.name = "TrimpotArpeggiator",
                             .vendor = "trimpot",
                             .id = "org.trimpot.arpeggiator",
                             .description = "Plays held keys one after another, on MIDI channel 1"});
