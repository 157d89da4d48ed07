// One block: checks what the host hands over, and turns its queues into a value for every sample.
#include <algorithm>

#include "probes/vst3/component.h"

namespace trimpot::probes {

tresult Vst3Component::process(vst::ProcessData& data) {
  expect(!insideProcess_.exchange(true), "process", "one call at a time");
  // Like plugins made with DPF, a probe ignores a block of no samples.
  const bool done = data.numSamples == 0 || processBlock(data);
  insideProcess_ = false;
  return done ? kResultOk : sb::kInternalError;
}

bool Vst3Component::processBlock(vst::ProcessData& data) {
  expect((data.processMode == vst::kOffline) == (setup_.processMode == vst::kOffline) &&
             data.symbolicSampleSize == setup_.symbolicSampleSize,
         "process", "the mode and sample size are those of setupProcessing");
  if (!readContext(data.processContext) || !beginBlock(data.numSamples) ||
      !attach(inputs, data.inputs, data.numInputs) || !attach(outputs, data.outputs, data.numOutputs) ||
      !expect(data.inputParameterChanges && data.outputParameterChanges && data.outputEvents, "process",
              "there are queues for both directions")) {
    return false;
  }
  outputChanges_ = data.outputParameterChanges;
  outputEvents_ = data.outputEvents;
  expect(outputChanges_->getParameterCount() == 0, "process", "the output queues start empty");
  readQueues(*data.inputParameterChanges, data.numSamples);

  const int32 events = data.inputEvents && notesActive_ ? data.inputEvents->getEventCount() : 0;
  int32 next = 0;
  for (offset = 0; offset < data.numSamples; ++offset) {
    for (Line& line : lines_) follow(line, readsOneValueABlock ? data.numSamples - 1 : offset);
    for (vst::Event event{};
         next < events && data.inputEvents->getEvent(next, event) == kResultOk && event.sampleOffset == offset;
         ++next) {
      receive(event);
    }
    renderSample();
  }
  expect(next == events, "process", "events are in order and inside the block");
  return true;
}

bool Vst3Component::attach(std::vector<Bus>& declared, vst::AudioBusBuffers* given, int32 count) {
  if (!expect(count == std::ssize(declared), "process", "every bus has buffers")) return false;
  for (Bus& bus : declared) {
    bus.buffers = given->channelBuffers32;
    if (!expect(given++->numChannels == bus.channels && bus.buffers &&
                    (!bus.active || std::count(bus.buffers, bus.buffers + bus.channels, nullptr) == 0),
                "process", "every channel of a bus has a buffer")) {
      return false;
    }
  }
  return true;
}

bool Vst3Component::readContext(const vst::ProcessContext* context) {
  using Context = vst::ProcessContext;
  constexpr auto needed =
      Context::kTempoValid | Context::kTimeSigValid | Context::kProjectTimeMusicValid | Context::kBarPositionValid;
  if (!context || context->state == 0) return transport = {}, true;
  if (!expect((context->state & needed) == needed && context->sampleRate == rate, "process",
              "there is a valid transport")) {
    return false;
  }
  transport = {(context->state & Context::kPlaying) != 0,
               context->projectTimeSamples,
               context->tempo,
               context->projectTimeMusic,
               context->barPositionMusic,
               context->timeSigNumerator,
               context->timeSigDenominator};
  return true;
}

void Vst3Component::readQueues(vst::IParameterChanges& changes, int32 frames) {
  lines_.clear();
  for (int32 i = 0; i < changes.getParameterCount(); ++i) {
    vst::IParamValueQueue* queue = changes.getParameterData(i);
    Parameter* parameter = find(queue->getParameterId());
    if (!expect(parameter && !(parameter->flags & readOnly), "process", "a queue is for a parameter that can be set")) {
      continue;
    }
    expect(std::ranges::count(lines_, parameter, &Line::parameter) == 0, "process", "one queue for a parameter");
    expect(queue->getPointCount() > 0, "process", "no queue is empty");
    for (int32 point = 0, last = -1, x = 0; point < queue->getPointCount(); ++point, last = x) {
      double y = 0;
      queue->getPoint(point, x, y);
      trace("value\tat=%jd\tid=%u\tvalue=%.17g\tplaying=%d", transport.position + x, parameter->id, parameter->plain(y),
            transport.playing);
      expect(x > last && x < frames, "process", "points are in order and inside the block");
      expect(y >= 0 && y <= 1, "process", "values are normalised");
    }
    lines_.push_back({parameter, queue, -1, parameter->normalized(parameter->value), 0});
  }
}

void Vst3Component::follow(Line& line, int32 sample) {
  for (; line.next < line.queue->getPointCount(); ++line.next) {
    int32 x2 = 0;
    double y2 = 0;
    line.queue->getPoint(line.next, x2, y2);
    if (sample < x2) {
      line.parameter->value = line.parameter->plain(line.y1 + (y2 - line.y1) * (sample - line.x1) / (x2 - line.x1));
      return;
    }
    line.x1 = x2;
    line.y1 = y2;
    line.parameter->value = line.parameter->plain(y2);
  }
}

void Vst3Component::receive(const vst::Event& event) {
  expect(event.busIndex == 0, "process", "an event's bus exists");
  switch (event.type) {
    case vst::Event::kNoteOnEvent:
      return noteOn(event.noteOn.noteId, event.noteOn.channel, event.noteOn.pitch, event.noteOn.velocity);
    case vst::Event::kNoteOffEvent:
      return noteOff(event.noteOff.noteId, event.noteOff.channel, event.noteOff.pitch, event.noteOff.velocity);
    case vst::Event::kPolyPressureEvent:
      return trace("pressure\tat=%jd\tid=%d\tchannel=%d\tkey=%d\tvalue=%g", now(), event.polyPressure.noteId,
                   event.polyPressure.channel, event.polyPressure.pitch, event.polyPressure.pressure);
    case vst::Event::kDataEvent:
      return traceSysex(event.data.bytes, event.data.size);
    case vst::Event::kNoteExpressionValueEvent: {
      const auto& [type, id, value] = event.noteExpressionValue;
      expect(id != -1 && value >= 0 && value <= 1, "process", "an expression has a note id and a normalised value");
      if (type == vst::kTuningTypeID) tune(id, (value - 0.5) * 240);
      return trace("expression\tat=%jd\tid=%d\ttype=%u\tvalue=%.9g", now(), id, type, value);
    }
    default:
      expect(false, "process", "events are of a kind that a plugin takes");
  }
}

void Vst3Component::play(const Voice& note) {
  vst::Event event{};
  event.sampleOffset = offset;
  const auto channel = static_cast<int16>(note.channel), key = static_cast<int16>(note.key);
  if (note.velocity > 0) {
    event.type = vst::Event::kNoteOnEvent;
    event.noteOn = {channel, key, 0, static_cast<float>(note.velocity), 0, -1};
  } else {
    event.type = vst::Event::kNoteOffEvent;
    event.noteOff = {channel, key, 0, -1, 0};
  }
  if (noteOutputActive_) outputEvents_->addEvent(event);
}

void Vst3Component::report(const Parameter& parameter) {
  int32 index = 0;
  if (auto* queue = outputChanges_->addParameterData(parameter.id, index)) {
    queue->addPoint(offset, parameter.normalized(parameter.value), index);
  }
}

}  // namespace trimpot::probes
