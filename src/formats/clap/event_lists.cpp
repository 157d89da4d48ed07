#include "formats/clap/event_lists.h"

#include "model/ports.h"

namespace trimpot::clap {
namespace {

template <class Type>
clap_event_header_t headerFor(const Event& event, std::uint16_t type) {
  return {sizeof(Type), static_cast<std::uint32_t>(event.offset), CLAP_CORE_EVENT_SPACE_ID, type, 0};
}

double plainExpression(clap_note_expression id, double value) {
  if (id == CLAP_NOTE_EXPRESSION_TUNING) return NoteExpression::toSemitones(value);
  return id == CLAP_NOTE_EXPRESSION_VOLUME ? value * NoteExpression::fullGain : value;
}

double normalizedExpression(clap_note_expression id, double plain) {
  if (id == CLAP_NOTE_EXPRESSION_TUNING) return NoteExpression::fromSemitones(plain);
  return id == CLAP_NOTE_EXPRESSION_VOLUME ? plain / NoteExpression::fullGain : plain;
}

void collect(const clap_event_header_t& header, MidiOutput& output) {
  using Kind = Event::Kind;
  const auto offset = static_cast<int>(std::min<std::uint32_t>(header.time, INT32_MAX));
  const auto voiceOf = [](const auto& event) {
    return Voice{.channel = event.channel, .key = event.key, .note = event.note_id};
  };
  switch (header.type) {
    case CLAP_EVENT_NOTE_ON:
    case CLAP_EVENT_NOTE_OFF:
    case CLAP_EVENT_NOTE_CHOKE: {
      const auto& note = reinterpret_cast<const clap_event_note_t&>(header);
      const Kind kind = header.type == CLAP_EVENT_NOTE_ON ? Kind::noteOn : Kind::noteOff;
      if (note.port_index > 0) return;
      return output.add({.kind = kind, .offset = offset, .voice = voiceOf(note), .value = note.velocity});
    }
    case CLAP_EVENT_NOTE_EXPRESSION: {
      const auto& change = reinterpret_cast<const clap_event_note_expression_t&>(header);
      const auto id = change.expression_id;
      if (change.port_index > 0) return;
      return output.add({.kind = id == CLAP_NOTE_EXPRESSION_PRESSURE ? Kind::keyPressure : Kind::expression,
                         .offset = offset,
                         .target = static_cast<std::uint32_t>(id),
                         .voice = voiceOf(change),
                         .value = normalizedExpression(id, change.value)});
    }
    case CLAP_EVENT_MIDI: {
      const auto& message = reinterpret_cast<const clap_event_midi_t&>(header);
      if (message.port_index > 0) return;
      return output.add({.kind = Kind::midi, .midi = std::to_array(message.data), .offset = offset});
    }
    case CLAP_EVENT_MIDI_SYSEX: {
      const auto& message = reinterpret_cast<const clap_event_midi_sysex_t&>(header);
      if (message.port_index > 0 || !message.buffer) return;
      return output.add({.kind = Kind::sysex, .offset = offset, .sysex = {message.buffer, message.size}});
    }
    case CLAP_EVENT_MIDI2:
      return output.countUncarried();
    default:
      return;
  }
}

}  // namespace

InputEvents::InputEvents(const Ranges& ranges, const std::atomic<bool>& cookiesAreStale, std::size_t capacity)
    : ranges_(ranges), cookiesAreStale_(cookiesAreStale) {
  events_.reserve(capacity);
  list_.ctx = &events_;
  list_.size = [](const clap_input_events_t* list) {
    return static_cast<std::uint32_t>(static_cast<std::vector<Any>*>(list->ctx)->size());
  };
  list_.get = [](const clap_input_events_t* list, std::uint32_t index) -> const clap_event_header_t* {
    const auto& events = *static_cast<std::vector<Any>*>(list->ctx);
    return index < events.size() ? &events[index].header : nullptr;
  };
}

void InputEvents::addParameter(const Event& event) {
  const auto found = ranges_.find(ParamId{event.target});
  if (found == ranges_.end()) return;
  const Range& range = found->second;
  void* cookie = cookiesAreStale_.load(std::memory_order_relaxed) ? nullptr : range.cookie;
  const auto& [port, channel, key, note] = event.voice;
  if (event.kind == Event::Kind::modulation) {
    events_.push_back({.modulation = {headerFor<clap_event_param_mod_t>(event, CLAP_EVENT_PARAM_MOD), event.target,
                                      cookie, note, port, channel, key, event.value * (range.max - range.min)}});
  } else {
    events_.push_back({.value = {headerFor<clap_event_param_value_t>(event, CLAP_EVENT_PARAM_VALUE), event.target,
                                 cookie, note, port, channel, key, range.toPlain({event.value})}});
  }
}

void InputEvents::add(const Event& event) {
  if (events_.size() == events_.capacity()) return;
  const auto& [port, channel, key, note] = event.voice;
  switch (event.kind) {
    case Event::Kind::point:
    case Event::Kind::value:
    case Event::Kind::modulation:
      return addParameter(event);
    case Event::Kind::noteOn:
    case Event::Kind::noteOff: {
      const std::uint16_t type = event.kind == Event::Kind::noteOn ? CLAP_EVENT_NOTE_ON : CLAP_EVENT_NOTE_OFF;
      return events_.push_back(
          {.note = {headerFor<clap_event_note_t>(event, type), note, port, channel, key, event.value}});
    }
    case Event::Kind::keyPressure:
    case Event::Kind::expression: {
      const auto id = static_cast<clap_note_expression>(
          event.kind == Event::Kind::expression ? event.target : std::uint32_t{CLAP_NOTE_EXPRESSION_PRESSURE});
      return events_.push_back(
          {.expression = {headerFor<clap_event_note_expression_t>(event, CLAP_EVENT_NOTE_EXPRESSION), id, note, port,
                          channel, key, plainExpression(id, event.value)}});
    }
    case Event::Kind::midi:
      return events_.push_back({.midi = {headerFor<clap_event_midi_t>(event, CLAP_EVENT_MIDI),
                                         0,
                                         {event.midi[0], event.midi[1], event.midi[2]}}});
    case Event::Kind::sysex:
      return events_.push_back({.sysex = {headerFor<clap_event_midi_sysex_t>(event, CLAP_EVENT_MIDI_SYSEX), 0,
                                          event.sysex.data(), static_cast<std::uint32_t>(event.sysex.size())}});
  }
}

OutputEvents::OutputEvents(const Ranges& ranges, Mailbox& mailbox, bool reportsEdits)
    : ranges_(ranges), mailbox_(mailbox), reportsEdits_(reportsEdits) {
  list_.ctx = this;
  list_.try_push = [](const clap_output_events_t* list, const clap_event_header_t* event) {
    return static_cast<OutputEvents*>(list->ctx)->push(*event);
  };
}

bool OutputEvents::push(const clap_event_header_t& event) {
  if (event.space_id != CLAP_CORE_EVENT_SPACE_ID) return true;
  if (event.type == CLAP_EVENT_NOTE_END && endedNotes && endedNotes->size() < endedNotes->capacity()) {
    endedNotes->push_back(reinterpret_cast<const clap_event_note_t&>(event).note_id);
  }
  if (midi) collect(event, *midi);

  Edit edit{.time = blockStart == Edit::now ? Edit::now : blockStart + event.time,
            .recordable = !(event.flags & CLAP_EVENT_DONT_RECORD),
            .span = std::cmp_equal(event.time + 1, blockFrames) ? blockFrames - 1 : 0};
  if (event.type == CLAP_EVENT_PARAM_GESTURE_BEGIN || event.type == CLAP_EVENT_PARAM_GESTURE_END) {
    edit.kind = event.type == CLAP_EVENT_PARAM_GESTURE_BEGIN ? Edit::Kind::begin : Edit::Kind::end;
    edit.id = ParamId{reinterpret_cast<const clap_event_param_gesture_t&>(event).param_id};
    return !reportsEdits_ || mailbox_.report(edit);
  }
  if (event.type != CLAP_EVENT_PARAM_VALUE) return true;
  const auto& change = reinterpret_cast<const clap_event_param_value_t&>(event);
  const auto range = ranges_.find(ParamId{change.param_id});
  if (range == ranges_.end() || std::isnan(change.value)) return true;
  edit.id = range->first;
  edit.value = range->second.fromPlain(change.value);
  if (moved && moved->size() < moved->capacity()) moved->push_back({edit.id, static_cast<int>(event.time), edit.value});
  return !reportsEdits_ || mailbox_.report(edit);
}

}  // namespace trimpot::clap
