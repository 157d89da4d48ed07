#include "plugin/midi_output.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/ports.h"

namespace trimpot {
namespace {

using MidiBytes = std::array<std::uint8_t, 3>;

constexpr std::uint8_t endOfSysex = 0xf7;

int sevenBits(double value) { return value > 0 ? static_cast<int>(std::lround(std::min(value, 1.0) * 127)) : 0; }

MidiBytes midiBytes(int status, int first, int second) {
  return {static_cast<std::uint8_t>(status), static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second)};
}

bool hasKeyAndChannel(const Voice& voice) {
  return voice.channel >= 0 && voice.channel < 16 && voice.key >= 0 && voice.key < 128;
}

// One spelling for each message, whichever dialect it is in. Zeros if the event is no channel message.
MidiBytes spelling(const Event& event) {
  const Voice& voice = event.voice;
  switch (event.kind) {
    case Event::Kind::noteOn:
      return midiBytes(MidiMessage::noteOn | voice.channel, voice.key, sevenBits(event.value));
    case Event::Kind::noteOff:
      return midiBytes(MidiMessage::noteOn | voice.channel, voice.key, 0);
    case Event::Kind::keyPressure:
      return midiBytes(MidiMessage::keyPressure | voice.channel, voice.key, sevenBits(event.value));
    default:
      const auto [status, first, second] = event.midi;
      if ((status & 0xf0) == MidiMessage::noteOff) return midiBytes(MidiMessage::noteOn | (status & 0x0f), first, 0);
      return midiBytes(status, first, midiLength(status) == 3 ? second : 0);
  }
}

bool isEchoOf(const Event& out, const Event& in) {
  if (out.kind == Event::Kind::sysex) return std::ranges::equal(out.sysex, in.sysex);
  if (out.kind != Event::Kind::expression) return spelling(out) == spelling(in);
  return in.kind == out.kind && in.target == out.target && out.voice.matches(in.voice) &&
         std::abs(in.value - out.value) < 1e-6;
}

}  // namespace

MidiOutput::MidiOutput(bool isEffect) : isEffect_(isEffect) {
  constexpr std::size_t mostHeld = 2048;
  events_.reserve(capacity);
  sysex_.reserve(sysexBytes);
  messages_.reserve(capacity);
  echoed_.reserve(capacity);
  held_.reserve(mostHeld);
}

void MidiOutput::beginBlock() {
  events_.clear();
  sysex_.clear();
  messages_.clear();
}

void MidiOutput::add(Event event) {
  if (!isOn()) return;
  if (events_.size() == capacity || (event.kind == Event::Kind::sysex && !keepSysex(event))) {
    ++losses_.overflowed;
    return;
  }
  events_.insert(std::ranges::upper_bound(events_, event.offset, {}, &Event::offset), event);
}

// The plugin's bytes last only for its call. JUCE 7 leaves out the first and the last.
bool MidiOutput::keepSysex(Event& event) {
  auto body = event.sysex;
  while (!body.empty() && body.front() == MidiMessage::system) body = body.subspan(1);
  while (!body.empty() && body.back() == endOfSysex) body = body.first(body.size() - 1);
  if (body.size() + 2 > sysex_.capacity() - sysex_.size()) return false;
  const std::size_t start = sysex_.size();
  sysex_.push_back(MidiMessage::system);
  sysex_.insert(sysex_.end(), body.begin(), body.end());
  sysex_.push_back(endOfSysex);
  event.sysex = std::span(sysex_).subspan(start);
  return true;
}

void MidiOutput::endBlock(const Block& input) {
  if (!isOn()) return;
  auto rest = input.events;
  if (!isEffect_) {
    for (const Event& event : rest) followZones(event.midi);
  }
  int offset = -1;
  for (Event& event : events_) {
    event.offset = std::clamp(event.offset, 0, std::max(input.frames - 1, 0));
    if (std::exchange(offset, event.offset) != event.offset) {
      echoed_.clear();
      while (!rest.empty() && rest.front().offset < offset) rest = rest.subspan(1);
    }
    if (isEffect_ || !takeEcho(event, rest)) convert(event);
  }
}

// `input` starts at the event's sample. Each of its events has one echo at most.
bool MidiOutput::takeEcho(const Event& event, std::span<const Event> input) {
  for (std::size_t i = 0; i < input.size() && input[i].offset == event.offset; ++i) {
    if (!isEchoOf(event, input[i]) || std::ranges::count(echoed_, i) > 0) continue;
    echoed_.push_back(i);
    return true;
  }
  return false;
}

void MidiOutput::convert(const Event& event) {
  const auto [status, first, second] = event.midi;
  switch (event.kind) {
    case Event::Kind::noteOn:
      return startNote(event);
    case Event::Kind::noteOff:
      return endNotes(event);
    case Event::Kind::keyPressure:
      if (!hasKeyAndChannel(event.voice)) return express(event);
      return emit(event.offset, MidiMessage::keyPressure | event.voice.channel, event.voice.key,
                  sevenBits(event.value));
    case Event::Kind::expression:
      return express(event);
    case Event::Kind::sysex:
      if (std::ranges::count_if(event.sysex, [](auto byte) { return byte > 127; }) != 2) return countUncarried();
      return emit(event.offset, MidiMessage::system, 0, 0, event.sysex);
    default:
      // Clock and other system messages mean nothing to a render.
      if (status < MidiMessage::noteOff || status >= MidiMessage::system) return;
      followZones(event.midi);
      emit(event.offset, status, first & 127, midiLength(status) == 3 ? second & 127 : 0);
  }
}

void MidiOutput::startNote(const Event& event) {
  const Voice& voice = event.voice;
  if (!hasKeyAndChannel(voice)) return countUncarried();
  if (std::exchange(isBent_[voice.channel], false)) emit(event.offset, MidiMessage::bend | voice.channel, 0, 64);
  if (held_.size() == held_.capacity()) held_.erase(held_.begin());
  held_.push_back(voice);
  emit(event.offset, MidiMessage::noteOn | voice.channel, voice.key, std::max(sevenBits(event.value), 1));
}

// In CLAP an address may leave out the key or the channel, and then ends every note that it matches.
void MidiOutput::endNotes(const Event& event) {
  const auto end = [&](const Voice& note) {
    emit(event.offset, MidiMessage::noteOff | note.channel, note.key, sevenBits(event.value));
  };
  if (hasKeyAndChannel(event.voice)) {
    const Voice key{.channel = event.voice.channel, .key = event.voice.key};
    const auto found = std::ranges::find_if(held_, [&](const Voice& note) { return key.matches(note); });
    if (found != held_.end()) held_.erase(found);
    return end(key);
  }
  const auto matches = [&](const Voice& note) { return event.voice.matches(note); };
  for (const Voice& note : held_) {
    if (matches(note)) end(note);
  }
  std::erase_if(held_, matches);
}

// Only pressure has a message for one key. The rest move a whole channel, so the note must be alone on it.
void MidiOutput::express(const Event& event) {
  using Kind = NoteExpression::Kind;
  constexpr int timbre = 74, centre = 8192;
  const auto kind = event.kind == Event::Kind::keyPressure ? Kind::pressure : static_cast<Kind>(event.target);
  const auto matches = [&](const Voice& note) { return event.voice.matches(note); };
  bool isCarried = false;
  for (const Voice& note : held_) {
    if (!matches(note)) continue;
    const int channel = note.channel;
    const bool isAlone =
        std::ranges::all_of(held_, [&](const Voice& other) { return other.channel != channel || matches(other); });
    const double range = zones_.masterOf(channel) < 0 ? 2 : zones_.bendRange(channel);
    const double bend = NoteExpression::toSemitones(event.value) / range;
    if (kind == Kind::pressure) {
      emit(event.offset, MidiMessage::keyPressure | channel, note.key, sevenBits(event.value));
    } else if (kind == Kind::brightness && isAlone) {
      emit(event.offset, MidiMessage::controller | channel, timbre, sevenBits(event.value));
    } else if (kind == Kind::tuning && isAlone && std::abs(bend) < 1 + 1e-6) {
      const int bits = std::clamp(centre + static_cast<int>(std::lround(bend * centre)), 0, 2 * centre - 1);
      isBent_[channel] = bits != centre;
      emit(event.offset, MidiMessage::bend | channel, bits & 127, bits >> 7);
    } else {
      continue;
    }
    isCarried = true;
  }
  if (!isCarried) countUncarried();
}

void MidiOutput::followZones(const MidiBytes& bytes) {
  if ((bytes[0] & 0xf0) == MidiMessage::controller) zones_.take(bytes[0] & 0x0f, bytes[1], bytes[2]);
}

void MidiOutput::emit(int offset, int status, int first, int second, std::span<const std::uint8_t> sysex) {
  if (messages_.size() < capacity) return messages_.push_back({offset, midiBytes(status, first, second), sysex});
  ++losses_.overflowed;
}

}  // namespace trimpot
