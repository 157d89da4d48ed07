// Blocks and flushes: checks what the host hands over, and applies each event on its sample.
#include <algorithm>
#include <cmath>
#include <utility>

#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

template <class Event>
const Event& as(const clap_event_header_t& header) {
  return reinterpret_cast<const Event&>(header);
}

template <class Event>
bool isGlobal(const Event& event) {
  return event.note_id == -1 && event.key == -1 && event.channel == -1 && event.port_index == -1;
}

}  // namespace

clap_process_status ClapProbe::process(const clap_process_t* block) {
  expectAudioThread("process");
  expect(!insideProcess_.exchange(true), "process", "not beside another process or a flush");
  const bool done = processBlock(*block);
  insideProcess_ = false;
  return !done ? CLAP_PROCESS_ERROR : isAsleep ? CLAP_PROCESS_SLEEP : CLAP_PROCESS_CONTINUE;
}

bool ClapProbe::processBlock(const clap_process_t& block) {
  expect(block.frames_count >= minFrames_, "process", "no fewer frames than were announced");
  expect(block.steady_time == -1 || block.steady_time >= steadyTime_, "process", "steady time keeps going");
  steadyTime_ = block.steady_time + block.frames_count;
  if (!readTransport(block.transport) || !beginBlock(block.frames_count) ||
      !attach(inputs, block.audio_inputs, block.audio_inputs_count) ||
      !attach(outputs, block.audio_outputs, block.audio_outputs_count) ||
      !expect(block.in_events && block.out_events, "process", "there are event lists for both directions")) {
    return false;
  }
  outEvents = block.out_events;
  const auto* list = block.in_events;
  const std::uint32_t events = list->size(list);
  std::uint32_t next = 0;
  for (offset = 0; std::cmp_less(offset, block.frames_count); ++offset) {
    for (; next < events && (readsOneValueABlock || std::cmp_equal(list->get(list, next)->time, offset)); ++next) {
      receive(*list->get(list, next));
    }
    renderSample();
  }
  expect(next == events, "process", "events are in order and inside the block");
  return true;
}

void ClapProbe::flush(const clap_input_events_t* in, const clap_output_events_t* out) {
  trace("flush\tactive=%d", active_.load());
  active_ ? expectAudioThread("params.flush") : expectMainThread("params.flush");
  expect(!insideProcess_.exchange(true), "params.flush", "not beside process");
  outEvents = out;
  offset = 0;
  flushing_ = true;
  for (std::uint32_t i = 0; i < in->size(in); ++i) receive(*in->get(in, i));
  flushing_ = insideProcess_ = false;
}

bool ClapProbe::attach(std::vector<Bus>& declared, const clap_audio_buffer_t* given, std::uint32_t count) {
  if (!expect(count == declared.size(), "process", "every port has buffers")) return false;
  for (Bus& bus : declared) {
    bus.buffers = given->data32;
    if (!expect(std::cmp_equal(given++->channel_count, bus.channels) && bus.buffers &&
                    std::count(bus.buffers, bus.buffers + bus.channels, nullptr) == 0,
                "process", "every channel of a port has a buffer")) {
      return false;
    }
  }
  return true;
}

bool ClapProbe::readTransport(const clap_event_transport_t* given) {
  constexpr std::uint32_t needed = CLAP_TRANSPORT_HAS_TEMPO | CLAP_TRANSPORT_HAS_BEATS_TIMELINE |
                                   CLAP_TRANSPORT_HAS_SECONDS_TIMELINE | CLAP_TRANSPORT_HAS_TIME_SIGNATURE;
  if (!given || given->flags == 0) return transport = {}, true;
  if (!expect((given->flags & needed) == needed, "process", "there is a valid transport")) return false;
  constexpr double beat = CLAP_BEATTIME_FACTOR, second = CLAP_SECTIME_FACTOR;
  transport = {(given->flags & CLAP_TRANSPORT_IS_PLAYING) != 0,
               std::llround(given->song_pos_seconds / second * rate),
               given->tempo,
               given->song_pos_beats / beat,
               given->bar_start / beat,
               given->tsig_num,
               given->tsig_denom};
  return true;
}

// The flags for note id, key, channel and port follow one another from `firstVoiceFlag`. The narrowest part of an
// address is the one that must be allowed.
template <class Event>
Parameter* ClapProbe::target(const Event& event, const char* call, double amount, std::uint32_t firstVoiceFlag) {
  trace("%s\tat=%jd\tid=%u\tvalue=%.17g\tplaying=%d\tnote=%d\tkey=%d\tchannel=%d\tport=%d", call, now(), event.param_id,
        amount, transport.playing && !flushing_, event.note_id, event.key, event.channel, event.port_index);
  Parameter* parameter = find(event.param_id);
  if (!expect(parameter && !(parameter->flags & readOnly), call, "it is for a parameter that can be set"))
    return nullptr;
  expect(event.cookie == cookieOf(*parameter), call, "the cookie is the one that was last issued");
  expect(!(flushing_ && active_ && (parameter->formatFlags & CLAP_PARAM_REQUIRES_PROCESS)), call,
         "this parameter changes in process");
  if (isGlobal(event)) return parameter;
  const int narrowest = event.note_id != -1 ? 0 : event.key != -1 ? 1 : event.channel != -1 ? 2 : 3;
  expect(parameter->formatFlags & firstVoiceFlag << narrowest, call, "voices are addressed as the flags allow");
  return nullptr;
}

void ClapProbe::receive(const clap_event_header_t& event) {
  if (event.space_id != CLAP_CORE_EVENT_SPACE_ID) return trace("event\tat=%jd\tspace=%d", now(), event.space_id);
  if (event.type <= CLAP_EVENT_NOTE_EXPRESSION) {
    expect(takesNotes && (dialects & CLAP_NOTE_DIALECT_CLAP), "note event", "the port lists this dialect");
  } else if (event.type >= CLAP_EVENT_MIDI) {
    expect(takesNotes && (dialects & (CLAP_NOTE_DIALECT_MIDI | CLAP_NOTE_DIALECT_MIDI_MPE)), "MIDI event",
           "the port lists this dialect");
  }
  switch (event.type) {
    case CLAP_EVENT_PARAM_VALUE: {
      const auto& change = as<clap_event_param_value_t>(event);
      Parameter* p = target(change, "value", change.value, CLAP_PARAM_IS_AUTOMATABLE_PER_NOTE_ID);
      if (!p) return;
      expect(change.value >= p->min && change.value <= p->max, "value", "it is inside the range");
      const double value = p->stepped ? std::trunc(change.value) : change.value;
      if (std::exchange(p->value, value) != value && changed) changed(*p, value);
      return;
    }
    case CLAP_EVENT_PARAM_MOD: {
      const auto& change = as<clap_event_param_mod_t>(event);
      Parameter* p = target(change, "mod", change.amount, CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID);
      if (p && expect(p->formatFlags & CLAP_PARAM_IS_MODULATABLE, "mod", "the flags allow it"))
        p->modulation = change.amount;
      return;
    }
    case CLAP_EVENT_NOTE_ON:
    case CLAP_EVENT_NOTE_OFF: {
      const auto& note = as<clap_event_note_t>(event);
      expect(note.port_index == 0, "note event", "its port exists");
      return event.type == CLAP_EVENT_NOTE_ON ? noteOn(note.note_id, note.channel, note.key, note.velocity)
                                              : noteOff(note.note_id, note.channel, note.key, note.velocity);
    }
    case CLAP_EVENT_NOTE_EXPRESSION: {
      const auto& change = as<clap_event_note_expression_t>(event);
      if (change.expression_id == CLAP_NOTE_EXPRESSION_TUNING) tune(change.note_id, change.value);
      return trace("expression\tat=%jd\tid=%d\ttype=%d\tvalue=%.9g\tkey=%d\tchannel=%d", now(), change.note_id,
                   change.expression_id, change.value, change.key, change.channel);
    }
    case CLAP_EVENT_MIDI:
      return receiveMidi(as<clap_event_midi_t>(event));
    case CLAP_EVENT_MIDI_SYSEX:
      return traceSysex(as<clap_event_midi_sysex_t>(event).buffer, as<clap_event_midi_sysex_t>(event).size);
    default:
      return trace("event\tat=%jd\ttype=%d", now(), event.type);
  }
}

void ClapProbe::receiveMidi(const clap_event_midi_t& event) {
  const auto [status, first, second] = event.data;
  trace("midi\tat=%jd\tstatus=%d\tfirst=%d\tsecond=%d", now(), status, first, second);
  if ((status & 0xf0) == 0x90 && second > 0) {
    noteOn(-1, status & 0xf, first, second / 127.0);
  } else if ((status & 0xe0) == 0x80) {
    noteOff(-1, status & 0xf, first, second / 127.0);
  }
}

void ClapProbe::play(const Voice& note) {
  const std::uint16_t type = note.velocity > 0 ? CLAP_EVENT_NOTE_ON : CLAP_EVENT_NOTE_OFF;
  const clap_event_note_t event{{sizeof event, static_cast<std::uint32_t>(offset), CLAP_CORE_EVENT_SPACE_ID, type, 0},
                                -1,
                                0,
                                static_cast<std::int16_t>(note.channel),
                                static_cast<std::int16_t>(note.key),
                                note.velocity};
  outEvents->try_push(outEvents, &event.header);
}

void ClapProbe::report(const Parameter& parameter) {
  const clap_event_param_value_t event{
      {sizeof event, static_cast<std::uint32_t>(offset), CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_VALUE, 0},
      parameter.id,
      cookieOf(parameter),
      -1,
      -1,
      -1,
      -1,
      parameter.value};
  outEvents->try_push(outEvents, &event.header);
}

}  // namespace trimpot::probes
