#include "formats/vst3/processor.h"

#include <cmath>

#include "formats/vst3/buses.h"

namespace trimpot::vst3 {
namespace {

constexpr std::size_t outputCapacity = 8192;

// Done for every block, since some plugins write over what they are handed.
void point(std::vector<vst::AudioBusBuffers>& buses, BusBuffers& buffers) {
  for (std::size_t i = 0; i < buses.size(); ++i) {
    const auto channels = buffers[static_cast<int>(i)];
    buses[i].numChannels = static_cast<sb::int32>(channels.size());
    buses[i].channelBuffers32 = channels.data();
    buses[i].silenceFlags = 0;
  }
}

bool needsSidechainInMainBus(const Plugin& plugin, const Buses& buses, const Setup& setup) {
  return plugin.has(Quirk::readsOnlyMainBus) && setup.feedsSidechain && buses.inputs.size() == 2 &&
         buses.sidechain() == 1;
}

}  // namespace

Processor::Processor(Plugin& plugin, Instance& instance, ValueMirror& mirror, const Setup& setup)
    : trimpot::Processor(busesOf(instance), setup.maxFrames),
      plugin_(plugin),
      instance_(instance),
      mirror_(mirror),
      setup_(setup),
      joinsInputs_(needsSidechainInMainBus(plugin, buses(), setup)),
      inputBuses_(inputs.size()),
      outputBuses_(outputs.size()),
      changesIn_(mirror.size() + setup.maxEvents, 2 * setup.maxEvents + settingsPerBlock),
      changesOut_(mirror.size() + 16, mirror.size() + outputCapacity),
      eventsIn_(setup.maxEvents),
      eventsOut_(outputCapacity) {
  changed_.reserve(mirror.size());
  moved_.reserve(mirror.size());
  if (!setup.collectsMidi) return;
  midiOutput_ = MidiOutput(plugin.noteOutput().isEffect);
  eventsOut_.output = &midiOutput_;
}

Processor::~Processor() {
  const auto guard = plugin_.busy("deactivating");
  instance_.component->setActive(false);
}

// Most plugins leave this call unimplemented, so its result says nothing.
bool Processor::start() {
  instance_.processor->setProcessing(true);
  return true;
}

void Processor::stop() { instance_.processor->setProcessing(false); }

Frames Processor::latency() {
  const auto guard = plugin_.busy("reporting its latency");
  return instance_.processor->getLatencySamples();
}

Frames Processor::tail() {
  const auto guard = plugin_.busy("reporting its tail");
  const auto tail = instance_.processor->getTailSamples();
  return tail >= INT32_MAX ? Frames{-1} : Frames{tail};
}

void Processor::send(ParamId id, int offset, double value, bool isJump, bool isNewToController) {
  auto* slot = mirror_.find(id);
  if (!slot) return;
  if (!slot->queue) {
    slot->queue = changesIn_.open(raw(id));
    changed_.push_back(slot);
  }
  slot->isNewToController = isNewToController;
  sb::int32 index = 0;
  if (isJump && slot->queue->lastOffset() < offset - 1) slot->queue->addPoint(offset - 1, slot->value, index);
  slot->queue->addPoint(offset, value, index);
  slot->value.store(value, std::memory_order_relaxed);
}

void Processor::describe(const Block& block) {
  using Context = vst::ProcessContext;
  const auto& music = block.transport.music;
  context_.state = Context::kContTimeValid | Context::kProjectTimeMusicValid | Context::kBarPositionValid |
                   Context::kTempoValid | Context::kTimeSigValid | (block.transport.playing ? Context::kPlaying : 0);
  context_.sampleRate = setup_.rate;
  context_.projectTimeSamples = block.transport.position;
  context_.continousTimeSamples = processed_;
  context_.projectTimeMusic = music.beats;
  context_.barPositionMusic = music.barStart;
  context_.tempo = music.bpm;
  context_.timeSigNumerator = music.numerator;
  context_.timeSigDenominator = music.denominator;
}

bool Processor::process(const Block& block) {
  instance_.handler->audioThread.store(std::this_thread::get_id(), std::memory_order_relaxed);
  changesIn_.clear();
  changesOut_.clear();
  eventsIn_.clear();
  eventsOut_.clear();
  moved_.clear();
  midiOutput_.beginBlock();
  Mailbox::Setting setting;
  for (std::size_t i = 0; i < settingsPerBlock && plugin_.mailbox().receive(setting); ++i) {
    send(setting.id, 0, setting.value.value, true, false);
  }
  const auto& music = block.transport.music;
  for (const Event& event : block.events) {
    if (event.isMessage) {
      changesIn_.addMessage(event.target, event.offset, event.value);
    } else if (event.kind == Event::Kind::point || event.kind == Event::Kind::value) {
      send(ParamId{event.target}, event.offset, event.value, event.kind == Event::Kind::value, true);
    } else {
      eventsIn_.add(event, music.beats + event.offset * music.bpm / 60 / setup_.rate);
    }
  }

  describe(block);
  point(inputBuses_, inputs);
  if (joinsInputs_) inputBuses_[0].numChannels += std::exchange(inputBuses_[1].numChannels, 0);
  point(outputBuses_, outputs);
  vst::ProcessData data;
  data.processMode = setup_.offline ? vst::kOffline : vst::kRealtime;
  data.numSamples = block.frames;
  if (block.frames > 0) {
    data.numInputs = static_cast<sb::int32>(inputBuses_.size());
    data.numOutputs = static_cast<sb::int32>(outputBuses_.size());
    data.inputs = inputBuses_.data();
    data.outputs = outputBuses_.data();
  }
  data.inputParameterChanges = &changesIn_;
  data.outputParameterChanges = &changesOut_;
  data.inputEvents = &eventsIn_;
  data.outputEvents = &eventsOut_;
  data.processContext = &context_;
  const auto result = instance_.relay ? instance_.relay(data) : instance_.processor->process(data);
  processed_ += block.frames;

  for (auto* slot : changed_) {
    slot->queue = nullptr;
    if (!slot->isNewToController) continue;
    mirror_.announce(*slot);
    // A controller may answer a switch with a new latency, which should not wait for the next look.
    if (slot->isStepped) plugin_.mailbox().request(Change::callback);
  }
  changed_.clear();
  collectOutput(block);
  midiOutput_.endBlock(block);
  return result == sb::kResultOk || block.frames == 0;
}

void Processor::collectOutput(const Block& block) {
  for (auto& queue : changesOut_.queues()) {
    auto* slot = mirror_.find(ParamId{queue.getParameterId()});
    const auto count = queue.getPointCount();
    if (!slot || count == 0) continue;
    for (sb::int32 i = setup_.reportsEdits ? 0 : count - 1; i < count; ++i) {
      sb::int32 offset = 0;
      double value = 0;
      queue.getPoint(i, offset, value);
      if (std::isnan(value)) continue;
      slot->value.store(value, std::memory_order_relaxed);
      if (i == count - 1 && moved_.size() < moved_.capacity()) moved_.push_back({slot->id, offset, {value}});
      if (!setup_.reportsEdits) continue;
      const Frames time = block.transport.playing ? block.transport.position + offset : Edit::now;
      plugin_.mailbox().report({.id = slot->id,
                                .value = {value},
                                .time = time,
                                .recordable = false,
                                .span = offset + 1 == block.frames ? offset : 0});
    }
    mirror_.announce(*slot);
  }
}

}  // namespace trimpot::vst3
