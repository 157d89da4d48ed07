#include "kit/vst3/processor.h"

#include "kit/vst3/expression.h"

namespace trimpot::kit {

tresult Vst3Processor::process(vst::ProcessData& data) {
  if (!instance_.isActive()) return sb::kNotInitialized;
  if (data.numSamples < 0 || (data.numSamples > 0 && data.symbolicSampleSize != vst::kSample32))
    return kInvalidArgument;
  const NoDenormals noDenormals(instance_.entry.descriptor.flushDenormals);
  const int32 frames = data.numSamples;
  lastFrame_ = std::max(frames - 1, 0);
  context_ = data.processContext;
  output_ = data.outputEvents;
  engine_.begin();
  const auto channelsOf = [&](Direction direction, std::size_t bus) -> std::span<float* const> {
    const bool input = direction == Direction::input;
    auto* buses = input ? data.inputs : data.outputs;
    if (!buses || static_cast<int32>(bus) >= (input ? data.numInputs : data.numOutputs)) return {};
    if (!input) buses[bus].silenceFlags = 0;
    if (!buses[bus].channelBuffers32 || (input && silencedInputs[bus])) return {};
    return {buses[bus].channelBuffers32, static_cast<std::size_t>(std::max(buses[bus].numChannels, 0))};
  };
  if (frames > 0 && !engine_.connect(frames, channelsOf)) return kInvalidArgument;

  openQueues(data.inputParameterChanges);
  int32 nextPoint = applyPoints(0);
  const auto playPointsTo = [&](int32 end) {
    for (; nextPoint <= end; nextPoint = applyPoints(nextPoint)) engine_.renderTo(std::min(nextPoint, frames));
    engine_.renderTo(std::min(end, frames));
  };
  const auto playTo = [&](int32 end) {
    for (; standIns.due() <= end; standIns.applyNext()) playPointsTo(standIns.due());
    playPointsTo(end);
  };
  for (int32 i = 0, count = data.inputEvents ? data.inputEvents->getEventCount() : 0; i < count; ++i) {
    vst::Event event{};
    if (data.inputEvents->getEvent(i, event) != kResultOk) continue;
    playTo(std::clamp(event.sampleOffset, 0, lastFrame_));
    apply(event);
  }
  playTo(lastFrame_ + 1);

  engine_.reportMeters([&](const Slot& meter, double position) {
    int32 index = 0;
    auto* changes = data.outputParameterChanges;
    auto* queue = changes ? changes->addParameterData(meter.info.id, index) : nullptr;
    return queue && queue->addPoint(lastFrame_, meter.scale.toNormalized(position), index) == kResultOk;
  });
  return kResultOk;
}

void Vst3Processor::openQueues(vst::IParameterChanges* changes) {
  cursors_.clear();
  standIns.begin(lastFrame_);
  for (int32 i = 0, count = changes ? changes->getParameterCount() : 0; i < count; ++i) {
    auto* queue = changes->getParameterData(i);
    auto* slot = queue ? instance_.registry.find(queue->getParameterId()) : nullptr;
    if (queue) standIns.read(*queue, slot);
    if (!slot || slot->isMeter() || cursors_.size() == cursors_.capacity()) continue;
    advance(cursors_.emplace_back(Cursor{slot, queue, queue->getPointCount()}));
    // Queues come in no order, and a patch must not undo the values that are set with it.
    if (slot->kind == Slot::Kind::program) std::swap(cursors_.front(), cursors_.back());
  }
}

// A number sets out for a point right after the one before. A stepped value waits, so as not to visit those between.
void Vst3Processor::advance(Cursor& cursor) const {
  int32 frame = 0;
  double value = 0;
  cursor.due = never;
  if (cursor.index >= cursor.count) return;
  if (cursor.queue->getPoint(cursor.index++, frame, value) != kResultOk) return;
  frame = std::clamp(frame, std::max(cursor.frame, 0), lastFrame_);
  cursor.due = cursor.slot->kind == Slot::Kind::number ? cursor.frame + 1 : frame;
  cursor.frame = frame;
  cursor.position = cursor.slot->scale.fromNormalized(value);
}

// Gives the frame at which the next point is due.
int32 Vst3Processor::applyPoints(int32 now) {
  int32 next = never;
  for (auto& cursor : cursors_) {
    for (; cursor.due <= now; advance(cursor)) engine_.ramp(*cursor.slot, cursor.position, cursor.frame + 1 - now);
    next = std::min(next, cursor.due);
  }
  return next;
}

void Vst3Processor::apply(const vst::Event& event) {
  auto& voices = engine_.voices;
  const auto addressOf = [](const auto& note) { return Voice{0, note.channel, note.pitch, note.noteId}; };
  switch (event.type) {
    case vst::Event::kNoteOnEvent: {
      const auto& on = event.noteOn;
      if (on.velocity <= 0) return voices.release(addressOf(on), 0);
      const double tuning = on.tuning / 100 + standIns.furtherBend();
      if (voices.start(addressOf(on), on.velocity) && tuning != 0) {
        voices.express(addressOf(on), Expression::tuning, tuning, Voices::Among::held);
      }
      return;
    }
    case vst::Event::kNoteOffEvent:
      return voices.release(addressOf(event.noteOff), event.noteOff.velocity);
    case vst::Event::kPolyPressureEvent:
      return voices.express(addressOf(event.polyPressure), Expression::pressure, event.polyPressure.pressure);
    case vst::Event::kNoteExpressionValueEvent: {
      const auto& [type, note, value] = event.noteExpressionValue;
      if (const auto which = expressionOf(type); which && note >= 0)
        voices.express({.note = note}, *which, fromNormalized(*which, value));
      return;
    }
    default:
      return;
  }
}

bool Vst3Processor::deliver(const Outgoing& outgoing) {
  constexpr int polyPressure = 0xa0, controller = 0xb0, program = 0xc0, pressure = 0xd0;
  constexpr std::uint8_t programNumber = 130;  // It follows the numbers of pressure and bend.
  const auto& [kind, frame, bytes, velocity, sysex] = outgoing;
  const int status = bytes[0] & 0xf0;
  vst::Event event{.sampleOffset = static_cast<int32>(frame), .ppqPosition = transport(frame).transport.beats};
  const auto control = [&](std::uint8_t number, std::uint8_t first, std::uint8_t second) {
    event.type = vst::Event::kLegacyMIDICCOutEvent;
    event.midiCCOut = {number, static_cast<sb::int8>(outgoing.channel()), static_cast<sb::int8>(first),
                       static_cast<sb::int8>(second)};
  };
  if (kind == Outgoing::Kind::noteOn) {
    event.type = vst::Event::kNoteOnEvent;
    event.noteOn = {.channel = outgoing.channel(), .pitch = bytes[1], .velocity = velocity, .noteId = -1};
  } else if (kind == Outgoing::Kind::noteOff) {
    event.type = vst::Event::kNoteOffEvent;
    event.noteOff = {.channel = outgoing.channel(), .pitch = bytes[1], .velocity = velocity, .noteId = -1};
  } else if (kind == Outgoing::Kind::sysex) {
    event.type = vst::Event::kDataEvent;
    event.data = {static_cast<uint32>(sysex.size()), vst::DataEvent::kMidiSysEx, sysex.data()};
  } else if (status == polyPressure) {
    event.type = vst::Event::kPolyPressureEvent;
    event.polyPressure = {outgoing.channel(), bytes[1], static_cast<float>(bytes[2]) / 127, -1};
  } else if (status == controller) {
    control(bytes[1], bytes[2], 0);
  } else {
    control(status == program ? programNumber : status == pressure ? channelPressure : pitchBend, bytes[1], bytes[2]);
  }
  return output_ && output_->addEvent(event) == kResultOk;
}

HostTransport Vst3Processor::transport(std::size_t frame) const {
  Transport now;
  if (!context_) return {};
  const auto has = [&](uint32 flag) { return (context_->state & flag) != 0; };
  now.playing = has(vst::ProcessContext::kPlaying);
  if (has(vst::ProcessContext::kTempoValid)) now.tempo = context_->tempo;
  if (has(vst::ProcessContext::kProjectTimeMusicValid)) now.beats = context_->projectTimeMusic;
  if (now.playing) now.beats += static_cast<double>(frame) / instance_.sampleRate() * now.tempo / 60;
  if (has(vst::ProcessContext::kTimeSigValid)) {
    now.numerator = context_->timeSigNumerator;
    now.denominator = context_->timeSigDenominator;
  }
  if (has(vst::ProcessContext::kBarPositionValid)) now.barStart = context_->barPositionMusic;
  if (has(vst::ProcessContext::kCycleValid)) {
    now.looping = has(vst::ProcessContext::kCycleActive);
    now.loopStart = context_->cycleStartMusic;
    now.loopEnd = context_->cycleEndMusic;
  }
  return {now, has(vst::ProcessContext::kBarPositionValid)};
}

}  // namespace trimpot::kit
