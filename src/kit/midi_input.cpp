#include "kit/midi_input.h"

namespace trimpot::kit {
namespace {

enum Status { noteOff = 8, noteOn, polyPressure, controlChange, programChange, pressureChange, bendChange };
enum Controller { timbre = 74, soundOff = 120, notesOff = 123 };
constexpr int zoneSize = 6;  // A registered parameter.

}  // namespace

Slot* MidiInput::take(std::int16_t port, std::span<const std::uint8_t, 3> message) {
  auto& voices = instance_.engine.voices;
  const std::int16_t number = message[0] & 15, first = message[1] & 127, second = message[2] & 127;
  const Voice channel{port, number}, key{port, number, first};
  const auto zone = zoneOf(number);
  auto& state = channels_[number];

  switch (message[0] >> 4) {
    case noteOn:
      if (second == 0) {
        voices.release(key, 64 / 127.0);
      } else if (auto* note = voices.start(key, second / 127.0)) {
        greet(*note);
      }
      return nullptr;
    case noteOff:
      voices.release(key, second / 127.0);
      return nullptr;
    case polyPressure:
      voices.express(key, Expression::pressure, second / 127.0);
      return nullptr;
    case controlChange:
      return control(channel, first, second);
    case programChange: {
      auto* program = instance_.registry.program();
      if (!program || first > program->scale.steps()) return nullptr;
      instance_.engine.set(*program, first);
      return program;
    }
    case pressureChange:
      if (!zone) return moveMapped(channelPressure, first / 127.0);
      voices.express(channel, Expression::pressure, state.pressure = first / 127.0, Voices::Among::held);
      return nullptr;
    case bendChange:
      state.bend = ((second << 7 | first) - 8192) / 8192.0;
      if (!zone && !state.range.isUsual()) voices.express(channel, Expression::tuning, state.range.further(state.bend));
      if (!zone) return moveMapped(pitchBend, (second << 7 | first) / 16383.0);
      voices.express(channel, Expression::tuning, state.bend * zones_[*zone].bendRange, Voices::Among::held);
      return nullptr;
    default:
      return nullptr;
  }
}

void MidiInput::greet(Note& note) const {
  const auto zone = zoneOf(note.channel);
  const auto& state = channels_[note.channel];
  const auto set = [&](Expression which, double value) { note.expressions[static_cast<std::size_t>(which)] = value; };
  if (!zone && !state.range.isUsual()) set(Expression::tuning, state.range.further(state.bend));
  if (!zone) return;
  set(Expression::tuning, state.bend * zones_[*zone].bendRange);
  set(Expression::brightness, state.brightness);
  set(Expression::pressure, state.pressure);
}

Slot* MidiInput::control(const Voice& channel, int controller, int value) {
  auto& voices = instance_.engine.voices;
  auto& state = channels_[channel.channel];
  if (const auto zone = zoneOf(channel.channel); zone && state.range.isSetBy(controller)) {
    zones_[*zone].bendRange = BendRange::entered(zones_[*zone].bendRange, controller, value);
  } else if (state.range.take(controller, value)) {
    voices.express(channel, Expression::tuning, state.range.further(state.bend));
  }
  if (controller == BendRange::dataEntry && state.range.selected() == zoneSize) setZone(channel.channel, value);
  if (controller == soundOff) voices.choke(channel);
  if (controller == notesOff) voices.release(channel, 0);
  if (controller != timbre || !zoneOf(channel.channel)) return moveMapped(controller, value / 127.0);
  voices.express(channel, Expression::brightness, state.brightness = value / 127.0, Voices::Among::held);
  return nullptr;
}

void MidiInput::setZone(int channel, int members) {
  if (channel != 0 && channel != 15) return;
  auto& zone = zones_[channel == 0 ? 0 : 1];
  auto& other = zones_[channel == 0 ? 1 : 0];
  zone = {std::min(members, 15)};
  if (zone.members > 0) other.members = std::clamp(14 - zone.members, 0, other.members);
}

Slot* MidiInput::moveMapped(int controller, double normalized) {
  if (instance_.midiMap.teach(controller)) instance_.engine.post(news::midiMap | news::dirty);
  auto* slot = instance_.registry.find(instance_.midiMap.target(controller));
  if (!slot || slot->isMeter()) return nullptr;
  instance_.engine.set(*slot, slot->scale.fromNormalized(normalized));
  return slot;
}

std::optional<std::size_t> MidiInput::zoneOf(int channel) const {
  if (channel >= 1 && channel <= zones_[0].members) return 0;
  if (channel <= 14 && channel >= 15 - zones_[1].members) return 1;
  return {};
}

}  // namespace trimpot::kit
