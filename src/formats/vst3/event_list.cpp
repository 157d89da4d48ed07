#include "formats/vst3/event_list.h"

#include "model/ports.h"

namespace trimpot::vst3 {
namespace {

std::array<std::uint8_t, 3> bytesOf(const vst::LegacyMIDICCOutEvent& event) {
  constexpr int keyPressure = 131;
  const auto bytes = [&](int kind, int first, int second) {
    return std::array{static_cast<std::uint8_t>(kind | (event.channel & 0x0f)), static_cast<std::uint8_t>(first),
                      static_cast<std::uint8_t>(second)};
  };
  switch (event.controlNumber) {
    case MidiMapping::pressure:
      return bytes(MidiMessage::pressure, event.value, 0);
    case MidiMapping::bend:
      return bytes(MidiMessage::bend, event.value, event.value2);
    case MidiMapping::program:
      return bytes(MidiMessage::program, event.value, 0);
    case keyPressure:
      return bytes(MidiMessage::keyPressure, event.value, event.value2);
    default:
      return bytes(event.controlNumber < 128 ? MidiMessage::controller : MidiMessage::system, event.controlNumber,
                   event.value);
  }
}

void collect(const vst::Event& event, MidiOutput& output) {
  using Kind = Event::Kind;
  const int offset = event.sampleOffset;
  // A plugin's own note ids are negative, but for -1, which is none.
  const auto voiceOf = [](sb::int32 id, sb::int16 channel = -1, sb::int16 key = -1) {
    return Voice{.channel = channel, .key = key, .note = id == -1 ? id : id & INT32_MAX};
  };
  const auto addNote = [&](Kind kind, const auto& note, double value) {
    output.add(
        {.kind = kind, .offset = offset, .voice = voiceOf(note.noteId, note.channel, note.pitch), .value = value});
  };
  const auto express = [&](std::uint32_t type, const Voice& voice, double value) {
    output.add({.kind = Kind::expression, .offset = offset, .target = type, .voice = voice, .value = value});
  };
  switch (event.type) {
    case vst::Event::kNoteOnEvent: {
      const auto& note = event.noteOn;
      addNote(note.velocity > 0 ? Kind::noteOn : Kind::noteOff, note, note.velocity);
      if (note.velocity > 0 && note.tuning != 0) {
        express(vst::kTuningTypeID, voiceOf(note.noteId, note.channel, note.pitch),
                NoteExpression::fromSemitones(note.tuning / 100));
      }
      return;
    }
    case vst::Event::kNoteOffEvent:
      return addNote(Kind::noteOff, event.noteOff, event.noteOff.velocity);
    case vst::Event::kPolyPressureEvent:
      return addNote(Kind::keyPressure, event.polyPressure, event.polyPressure.pressure);
    case vst::Event::kNoteExpressionValueEvent: {
      const auto& [type, id, value] = event.noteExpressionValue;
      return express(type, voiceOf(id), value);
    }
    case vst::Event::kLegacyMIDICCOutEvent:
      return output.add({.kind = Kind::midi, .midi = bytesOf(event.midiCCOut), .offset = offset});
    case vst::Event::kDataEvent:
      if (event.data.type != vst::DataEvent::kMidiSysEx || !event.data.bytes) return output.countUncarried();
      return output.add({.kind = Kind::sysex, .offset = offset, .sysex = {event.data.bytes, event.data.size}});
    default:
      output.countUncarried();
  }
}

}  // namespace

void EventList::add(const Event& event, double beats) {
  vst::Event out{};
  out.sampleOffset = event.offset;
  out.ppqPosition = beats;
  const Voice& voice = event.voice;
  const auto value = static_cast<float>(event.value);
  switch (event.kind) {
    case Event::Kind::noteOn:
      out.type = vst::Event::kNoteOnEvent;
      out.noteOn = {.channel = voice.channel, .pitch = voice.key, .velocity = value, .noteId = voice.note};
      break;
    case Event::Kind::noteOff:
      out.type = vst::Event::kNoteOffEvent;
      out.noteOff = {.channel = voice.channel, .pitch = voice.key, .velocity = value, .noteId = voice.note};
      break;
    case Event::Kind::keyPressure:
      out.type = vst::Event::kPolyPressureEvent;
      out.polyPressure = {.channel = voice.channel, .pitch = voice.key, .pressure = value, .noteId = voice.note};
      break;
    case Event::Kind::expression:
      out.type = vst::Event::kNoteExpressionValueEvent;
      out.noteExpressionValue = {.typeId = event.target, .noteId = voice.note, .value = event.value};
      break;
    case Event::Kind::sysex:
      out.type = vst::Event::kDataEvent;
      out.data = {static_cast<sb::uint32>(event.sysex.size()), vst::DataEvent::kMidiSysEx, event.sysex.data()};
      if (hasBareSysex && out.data.size >= 2) out.data = {out.data.size - 2, out.data.type, out.data.bytes + 1};
      break;
    default:
      return;
  }
  addEvent(out);
}

sb::tresult EventList::getEvent(sb::int32 index, vst::Event& event) {
  if (index < 0 || index >= getEventCount()) return sb::kInvalidArgument;
  event = events_[index];
  return sb::kResultOk;
}

sb::tresult EventList::addEvent(vst::Event& event) {
  if (output && event.busIndex == 0) collect(event, *output);
  if (events_.size() == events_.capacity()) return sb::kResultFalse;
  events_.push_back(event);
  return sb::kResultOk;
}

}  // namespace trimpot::vst3
