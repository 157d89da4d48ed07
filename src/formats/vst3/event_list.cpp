#include "formats/vst3/event_list.h"

namespace trimpot::vst3 {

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
  if (events_.size() == events_.capacity()) return sb::kResultFalse;
  events_.push_back(event);
  return sb::kResultOk;
}

}  // namespace trimpot::vst3
