#include "kit/midi_input.h"

namespace trimpot::kit {
namespace {

enum Status { noteOff = 8, noteOn, polyPressure, controlChange, programChange, pressureChange, bendChange };
enum Controller { dataEntry = 6, timbre = 74, nrpnLow = 98, nrpnHigh, rpnLow, rpnHigh, soundOff = 120, notesOff = 123 };
enum RegisteredParameter { bendSensitivity = 0, zoneSize = 6 };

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
      if (!zone && state.bendRange != usualBendRange) voices.express(channel, Expression::tuning, furtherBend(state));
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
  if (!zone && state.bendRange != usualBendRange) set(Expression::tuning, furtherBend(state));
  if (!zone) return;
  set(Expression::tuning, state.bend * zones_[*zone].bendRange);
  set(Expression::brightness, state.brightness);
  set(Expression::pressure, state.pressure);
}

Slot* MidiInput::control(const Voice& channel, int controller, int value) {
  auto& voices = instance_.engine.voices;
  auto& state = channels_[channel.channel];
  if (controller == rpnHigh) state.parameter = value << 7 | (state.parameter & 127);
  if (controller == rpnLow) state.parameter = (state.parameter & ~127) | value;
  if (controller == nrpnHigh || controller == nrpnLow) state.parameter = noParameter;
  if (controller == dataEntry) enterData(channel, value);
  if (controller == soundOff) voices.choke(channel);
  if (controller == notesOff) voices.release(channel, 0);
  if (controller != timbre || !zoneOf(channel.channel)) return moveMapped(controller, value / 127.0);
  voices.express(channel, Expression::brightness, state.brightness = value / 127.0, Voices::Among::held);
  return nullptr;
}

void MidiInput::enterData(const Voice& address, int value) {
  const int channel = address.channel, parameter = channels_[channel].parameter;
  if (Channel& state = channels_[channel];
      !zoneOf(channel) && parameter == bendSensitivity && state.bendRange != value) {
    state.bendRange = value;
    instance_.engine.voices.express(address, Expression::tuning, furtherBend(state));
  }
  if (const auto zone = zoneOf(channel); zone && parameter == bendSensitivity) zones_[*zone].bendRange = value;
  if (parameter != zoneSize || (channel != 0 && channel != 15)) return;
  auto& zone = zones_[channel == 0 ? 0 : 1];
  auto& other = zones_[channel == 0 ? 1 : 0];
  zone = {std::min(value, 15)};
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
