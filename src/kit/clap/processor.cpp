#include "kit/clap/processor.h"

namespace trimpot::kit {
namespace {

template <class Event>
const Event& as(const clap_event_header_t& header) {
  return reinterpret_cast<const Event&>(header);
}

template <class Event>
Voice addressOf(const Event& event) {
  return {event.port_index, event.channel, event.key, event.note_id};
}

template <class Event>
bool isGlobal(const Event& event) {
  return (event.note_id & event.port_index & event.channel & event.key) < 0;
}

// The bare slot that an event simply sets, or null. Automation of those is worth a short way of its own.
[[gnu::always_inline]] inline Slot* bareSlotSetBy(const clap_event_header_t& header) {
  if (header.space_id != CLAP_CORE_EVENT_SPACE_ID || header.type != CLAP_EVENT_PARAM_VALUE) [[unlikely]]
    return nullptr;
  const auto& event = as<clap_event_param_value_t>(header);
  auto* slot = static_cast<Slot*>(event.cookie);
  if (!slot || !slot->isBare || !isGlobal(event) || !slot->scale.holds(event.value)) [[unlikely]]
    return nullptr;
  return slot;
}

// Up to this many frames apart, cutting the block at each value costs more than a value for each frame does.
constexpr std::size_t closeFrames = 8;

}  // namespace

template <class Event>
Slot* ClapProcessor::slotOf(const Event& event) const {
  return event.cookie ? static_cast<Slot*>(event.cookie) : instance_.registry.find(event.param_id);
}

template <class Event>
bool ClapProcessor::send(Event event, std::uint16_t type, std::uint32_t flags) {
  return sendAt(engine_.now(), event, type, flags);
}

template <class Event>
bool ClapProcessor::sendAt(std::size_t frame, Event event, std::uint16_t type, std::uint32_t flags) {
  const auto time = std::min<std::uint32_t>(frame, std::max(process_->frames_count, 1U) - 1);
  event.header = {sizeof event, time, CLAP_CORE_EVENT_SPACE_ID, type, flags};
  const auto* out = process_->out_events;
  return out && out->try_push(out, &event.header);
}

clap_process_status ClapProcessor::process(const clap_process_t& process) {
  return flushesDenormals_ ? playWithoutDenormals(process) : play(process);
}

[[gnu::noinline]] clap_process_status ClapProcessor::playWithoutDenormals(const clap_process_t& process) {
  const NoDenormals noDenormals;
  return play(process);
}

// For a plugin as light as a gain this is a good part of the work, so all that is rare is kept out of line.
clap_process_status ClapProcessor::play(const clap_process_t& process) {
  auto& engine = engine_;
  process_ = &process;
  laterTransport_ = nullptr;
  engine.begin();
  const bool stereo = process.audio_inputs_count == 1 && process.audio_outputs_count == 1 &&
                      process.audio_inputs->channel_count == 2 && process.audio_outputs->channel_count == 2;
  if (stereo && engine.connectStereo(process.audio_inputs->data32, process.audio_outputs->data32)) [[likely]] {
    process.audio_outputs->constant_mask = 0;
  } else if (!connect(process)) {
    return CLAP_PROCESS_ERROR;
  }
  if (sent_ != published_.load(std::memory_order_relaxed)) [[unlikely]]
    sendEdits();

  const auto* in = process.in_events;
  for (std::uint32_t i = 0, count = in->size(in); i < count; ++i) {
    const auto& header = *in->get(in, i);
    const std::size_t frame = std::min(header.time, process.frames_count);
    if (frame > engine.now() + closeFrames) [[likely]] {
      engine.renderTo(frame);
    } else if (frame > engine.now()) [[unlikely]] {
      if (engine.canGather(frame) && bareSlotSetBy(header)) {
        i = playCloseValues(i, count);
        continue;
      }
      engine.renderTo(frame);
    }
    if (auto* slot = bareSlotSetBy(header)) [[likely]] {
      engine.set(*slot, as<clap_event_param_value_t>(header).value);
    } else {
      applyInFull(header);
    }
  }
  engine.renderTo(process.frames_count);
  if (engine.hasMeters()) [[unlikely]]
    sendMeters();
  return CLAP_PROCESS_CONTINUE;
}

// Plays a series of close values as one block in which their numbers move, and gives the index of its last event.
[[gnu::noinline]] std::uint32_t ClapProcessor::playCloseValues(std::uint32_t index, std::uint32_t count) {
  auto& engine = engine_;
  const auto* in = process_->in_events;
  const auto frames = process_->frames_count;
  auto end = engine.now();
  for (; index < count; ++index) {
    const auto& header = *in->get(in, index);
    const std::size_t frame = std::min(header.time, frames);
    auto* slot = bareSlotSetBy(header);
    if (!slot || frame < end || frame > end + closeFrames || !engine.canGather(frame)) break;
    engine.gather(*slot, frame, as<clap_event_param_value_t>(header).value);
    end = frame;
  }
  engine.renderGathered(end);
  return index - 1;
}

[[gnu::noinline]] bool ClapProcessor::connect(const clap_process_t& process) {
  return engine_.connect(process.frames_count, [&](Direction direction, std::size_t bus) -> std::span<float* const> {
    const bool input = direction == Direction::input;
    if (bus >= (input ? process.audio_inputs_count : process.audio_outputs_count)) return {};
    if (!input) process.audio_outputs[bus].constant_mask = 0;
    const auto& buffer = input ? process.audio_inputs[bus] : process.audio_outputs[bus];
    return {buffer.data32, buffer.data32 ? buffer.channel_count : 0};
  });
}

[[gnu::noinline]] void ClapProcessor::sendMeters() {
  engine_.reportMeters(
      [&](const Slot& meter, double position) { return sendValue(meter, position, CLAP_EVENT_DONT_RECORD); });
}

void ClapProcessor::flush(const clap_input_events_t* in, const clap_output_events_t* out) {
  flush_.out_events = out;
  process_ = &flush_;
  engine_.begin();
  sendEdits();
  for (std::uint32_t i = 0, count = in ? in->size(in) : 0; i < count; ++i) applyInFull(*in->get(in, i));
}

void ClapProcessor::applyInFull(const clap_event_header_t& header) {
  if (header.space_id != CLAP_CORE_EVENT_SPACE_ID) return;
  auto& voices = engine_.voices;
  const auto& note = as<clap_event_note_t>(header);
  switch (header.type) {
    case CLAP_EVENT_PARAM_VALUE: {
      const auto& event = as<clap_event_param_value_t>(header);
      auto* slot = slotOf(event);
      if (!slot || slot->isMeter()) return;
      const double position = slot->scale.confine(event.value);
      if (isGlobal(event)) return engine_.set(*slot, position);
      if (slot->info.perVoice) voices.setOverride(addressOf(event), *slot, &Voices::Override::value, position);
      return;
    }
    case CLAP_EVENT_PARAM_MOD: {
      const auto& event = as<clap_event_param_mod_t>(header);
      auto* slot = slotOf(event);
      if (!slot || !slot->modulatable || !std::isfinite(event.amount)) return;
      if (isGlobal(event)) return engine_.modulate(*slot, event.amount);
      if (slot->info.perVoice) voices.setOverride(addressOf(event), *slot, &Voices::Override::offset, event.amount);
      return;
    }
    case CLAP_EVENT_NOTE_ON:
      if (auto* started = voices.start(addressOf(note), note.velocity)) midi_.greet(*started);
      return;
    case CLAP_EVENT_NOTE_OFF:
      return voices.release(addressOf(note), note.velocity);
    case CLAP_EVENT_NOTE_CHOKE:
      return voices.choke(addressOf(note));
    case CLAP_EVENT_NOTE_EXPRESSION: {
      const auto& event = as<clap_event_note_expression_t>(header);
      if (event.expression_id < 0 || event.expression_id > CLAP_NOTE_EXPRESSION_PRESSURE) return;
      return voices.express(addressOf(event), static_cast<Expression>(event.expression_id), event.value);
    }
    case CLAP_EVENT_MIDI: {
      const auto& event = as<clap_event_midi_t>(header);
      // The host records the MIDI itself; recording the value too would make the two fight on playback.
      const auto play = [&](std::span<const std::uint8_t, 3> message) {
        if (const auto* slot = midi_.take(event.port_index, message))
          sendValue(*slot, slot->target, CLAP_EVENT_DONT_RECORD);
      };
      moved_.follow(event.data, play);
      return play(event.data);
    }
    case CLAP_EVENT_TRANSPORT:
      laterTransport_ = &as<clap_event_transport_t>(header);
      return;
    default:
      return;
  }
}

void ClapProcessor::queue(const Edit& edit) { queued_ += edits_.enqueue(edit) ? 1 : 0; }

// What the host has no room for stays in the queue, so that no gesture is left without its end.
void ClapProcessor::sendEdits() {
  for (const auto published = published_.load(std::memory_order_acquire); sent_ != published; ++sent_, edits_.pop()) {
    const auto edit = *edits_.peek();
    const auto* slot = instance_.registry.find(edit.id);
    if (!slot) continue;
    const auto bound = edit.step == Edit::Step::begin ? CLAP_EVENT_PARAM_GESTURE_BEGIN : CLAP_EVENT_PARAM_GESTURE_END;
    const bool taken = edit.step == Edit::Step::value
                           ? sendValue(*slot, edit.position, CLAP_EVENT_IS_LIVE)
                           : send(clap_event_param_gesture_t{.param_id = edit.id}, bound, CLAP_EVENT_IS_LIVE);
    if (!taken) return;
  }
}

bool ClapProcessor::sendValue(const Slot& slot, double position, std::uint32_t flags) {
  const clap_event_param_value_t event{{}, slot.info.id, const_cast<Slot*>(&slot), -1, -1, -1, -1, position};
  return send(event, CLAP_EVENT_PARAM_VALUE, flags);
}

void ClapProcessor::noteEnded(const Voice& address) {
  send(clap_event_note_t{{}, address.note, address.port, address.channel, address.key, 0}, CLAP_EVENT_NOTE_END);
}

bool ClapProcessor::deliver(const Outgoing& event) {
  const auto& [kind, frame, bytes, velocity, sysex] = event;
  if (kind == Outgoing::Kind::sysex) {
    const clap_event_midi_sysex_t message{{}, 0, sysex.data(), static_cast<std::uint32_t>(sysex.size())};
    return sendAt(frame, message, CLAP_EVENT_MIDI_SYSEX);
  }
  if (kind == Outgoing::Kind::midi || sendsNotesAsMidi_)
    return sendAt(frame, clap_event_midi_t{{}, 0, {bytes[0], bytes[1], bytes[2]}}, CLAP_EVENT_MIDI);
  return sendAt(frame, clap_event_note_t{{}, -1, 0, event.channel(), bytes[1], velocity},
                kind == Outgoing::Kind::noteOn ? CLAP_EVENT_NOTE_ON : CLAP_EVENT_NOTE_OFF);
}

HostTransport ClapProcessor::transport(std::size_t frame) const {
  Transport now;
  const auto* told = laterTransport_ ? laterTransport_ : process_->transport;
  if (!told) return {};
  const auto has = [&](std::uint32_t flag) { return (told->flags & flag) != 0; };
  const auto elapsed =
      static_cast<double>(frame - (laterTransport_ ? std::min<std::size_t>(told->header.time, frame) : 0));
  const double rise = has(CLAP_TRANSPORT_HAS_TEMPO) ? told->tempo_inc * elapsed : 0;
  now.playing = has(CLAP_TRANSPORT_IS_PLAYING);
  if (has(CLAP_TRANSPORT_HAS_TEMPO)) now.tempo = told->tempo + rise;
  if (has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE)) {
    const auto beatsOf = [](clap_beattime time) { return static_cast<double>(time) / CLAP_BEATTIME_FACTOR; };
    now.beats = beatsOf(told->song_pos_beats);
    now.barStart = beatsOf(told->bar_start);
    now.looping = has(CLAP_TRANSPORT_IS_LOOP_ACTIVE);
    now.loopStart = beatsOf(told->loop_start_beats);
    now.loopEnd = beatsOf(told->loop_end_beats);
  }
  if (now.playing) now.beats += elapsed / instance_.sampleRate() * (now.tempo - rise / 2) / 60;
  if (has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE)) {
    now.numerator = told->tsig_num;
    now.denominator = told->tsig_denom;
  }
  return {now, has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE)};
}

}  // namespace trimpot::kit
