#include "kit/engine.h"

namespace trimpot::kit {
namespace {

constexpr int noteOffStatus = 0x80, noteOnStatus = 0x90, sysexStart = 0xf0, sysexEnd = 0xf7;

bool isData(int byte) { return byte >= 0 && byte <= 127; }

std::array<std::uint8_t, 3> bytesOf(int status, int first, int second) {
  return {static_cast<std::uint8_t>(status), static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second)};
}

bool sendNote(Outbox& outbox, bool isOn, std::size_t frame, int channel, int key, float velocity) {
  if (channel < 0 || channel > 15 || !isData(key) || !(velocity >= 0 && velocity <= 1)) return false;
  const int steps = std::max(static_cast<int>(std::lround(velocity * 127)), isOn ? 1 : 0);
  return outbox.add({isOn ? Outgoing::Kind::noteOn : Outgoing::Kind::noteOff, frame,
                     bytesOf((isOn ? noteOnStatus : noteOffStatus) | channel, key, steps), velocity});
}

}  // namespace

Transport Block::transport() const {
  auto [now, knowsBar] = engine_->transport();
  if (now.numerator <= 0 || now.denominator <= 0) now.numerator = now.denominator = 4;
  // The host's bar is that of its own block's start. Without one, every bar is taken to be like this one.
  constexpr double rounding = 1e-8;
  const double bar = 4.0 * now.numerator / now.denominator;
  const double passed = std::floor((now.beats - now.barStart + rounding) / bar);
  now.barStart += bar * (knowsBar ? std::max(passed, 0.0) : passed);
  return now;
}

// As in MIDI, a note-on without velocity is a note-off.
bool Block::sendNoteOn(std::size_t frame, int channel, int key, float velocity) {
  return frame < size_ && sendNote(engine_->outbox, velocity > 0, frame, channel, key, velocity);
}

bool Block::sendNoteOff(std::size_t frame, int channel, int key, float velocity) {
  return frame < size_ && sendNote(engine_->outbox, false, frame, channel, key, velocity);
}

bool Block::sendMidi(std::size_t frame, int status, int first, int second) {
  if (frame >= size_ || status < noteOffStatus || status >= sysexStart || !isData(first) || !isData(second))
    return false;
  const float velocity = static_cast<float>(second) / 127;
  if ((status & 0xf0) == noteOnStatus) return sendNoteOn(frame, status & 15, first, velocity);
  if ((status & 0xf0) == noteOffStatus) return sendNoteOff(frame, status & 15, first, velocity);
  return engine_->outbox.add({Outgoing::Kind::midi, frame, bytesOf(status, first, second)});
}

bool Block::sendSysex(std::size_t frame, std::span<const std::uint8_t> bytes) {
  const bool isWhole = bytes.size() >= 2 && bytes.front() == sysexStart && bytes.back() == sysexEnd;
  return frame < size_ && isWhole &&
         engine_->outbox.add({.kind = Outgoing::Kind::sysex, .frame = frame, .sysex = bytes});
}

}  // namespace trimpot::kit
