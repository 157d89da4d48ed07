#include "graph/plugin_node.h"

#include <cmath>

#include "base/map_channels.h"
#include "base/samples.h"

namespace trimpot {
namespace {

float peakOfBus(std::span<float* const> channels, int frames) {
  float peak = 0;
  for (const float* channel : channels) {
    for (int i = 0; i < frames; ++i) peak = std::max(peak, std::abs(channel[i]));
  }
  return peak;
}

void prefetchFrom(const Ring& ring, Frames position, int frames) {
  const Frames start = position % ring.capacity(), count = std::min<Frames>(frames, ring.capacity() - start);
  for (const float* channel : ring.channels()) prefetch(channel + start, count);
}

}  // namespace

PluginNode::PluginNode(AutomatedPlugin& plugin, Input main, Input sidechain, const std::string& track)
    : plugin_(plugin),
      track_(track),
      block_(plugin.instance().timing().block),
      main_(connect(main)),
      sidechain_(connect(sidechain)),
      latency_(plugin.latency()) {
  findBuses();
}

PluginNode::Port PluginNode::connect(Input input) {
  return {input.ring ? inputs.emplace_back(&input.ring->addReader()) : nullptr, input.channel};
}

void PluginNode::addOutput(int bus, Ring& ring) {
  outputBuses_.push_back(bus);
  outputs.push_back(&ring);
}

void PluginNode::findBuses() {
  const Buses& buses = plugin_.processor().buses();
  main_.bus = buses.mainInput();
  hasInput_ = main_.reader && !plugin_.processor().inputs[main_.bus].empty();
  sidechain_.bus = buses.sidechain();
  mainOutput_ = buses.mainOutput();
}

int PluginNode::nextBlock() const {
  const Frames position = plugin_.position();
  return static_cast<int>(std::min(block_ - (keepsPeriods ? (position + inputLag) % block_ : 0), end_ - position));
}

// A whole block's worth must be at hand, so that where blocks are cut never depends on how the threads happen to run.
bool PluginNode::canStep() const {
  if (waitsForMain_.load(std::memory_order_relaxed)) return false;
  const Frames position = plugin_.position();
  const Frames gap = std::max<Frames>(position + drained_ - latency_ - written(), 0);
  if (std::ranges::any_of(outputs, [&](const Ring* ring) { return ring->room() < gap + block_; })) return false;
  if (isDraining_) return true;
  const int frames = nextBlock();
  return frames > 0 && written() < limit() &&
         std::ranges::all_of(
             inputs, [&](const Ring::Reader* reader) { return reader->available() >= frames; }) &&
         std::ranges::all_of(
             midiInputs, [&](const MidiQueue* in) { return in->complete() >= position + frames; }) &&
         std::ranges::none_of(midiOutputs, [](const MidiQueue* out) { return out->isCrowded(); });
}

bool PluginNode::run(Frames frames, Pulse& pulse) {
  if (!canStep()) return false;
  plugin_.instance().runOn(pulse);
  pulse.track = track_;
  const Frames until = plugin_.position() + frames;
  do {
    if (held_ > 0) {
      writeHeld();
    } else if (isDraining_) {
      drain();
    } else {
      step(nextBlock());
    }
    if (plugin_.instance().wantsMain() || (isDraining_ && written() >= plugin_.position())) {
      waitsForMain_ = true;
    } else {
      writeHeld();
    }
  } while (plugin_.position() < until && canStep());
  pulse.track = {};
  if (waitsForMain_) plugin_.plugin().context().loop.wake();
  return true;
}

void PluginNode::playTo(Frames end, Pulse& pulse) {
  plugin_.instance().runOn(pulse);
  pulse.track = track_;
  isLive_ = true;
  while (plugin_.position() < end) {
    step(static_cast<int>(std::min<Frames>(block_, end - plugin_.position())));
    writeHeld();
  }
}

void PluginNode::skipTo(Frames position) {
  if (plugin_.position() >= position) return;
  plugin_.skipTo(position);
  for (Ring::Reader* reader : inputs) reader->skipTo(position);
}

// The main thread has the plugin, so this must not touch it, nor its buses or its latency.
void PluginNode::fillGap(Frames start, Frames end) {
  const Frames latency = outputLag - inputLag, last = end - latency;
  const Frames first = std::max(start - latency, written());
  const float gain = outputPeak_ < inputPeak_ ? outputPeak_ / inputPeak_ : 1;
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    Ring& output = *outputs[i];
    if (outputBuses_[i] == mainBus && main_.reader && first < last) {
      const auto all = main_.reader->ring().channels();
      const auto from = main_.channel ? all.subspan(*main_.channel, 1) : all;
      output.padTo(first);
      main_.reader->skipTo(first + latency);
      main_.reader->read(last - first, [&](Frames at, Frames, Frames count) {
        output.write(count, [&](Frames to, Frames done, Frames part) {
          mapChannels(from, at + done, output.channels(), to, part);
          for (float* channel : output.channels())
            std::for_each(channel + to, channel + to + part, [gain](float& sample) { sample *= gain; });
        });
      });
    }
    output.padTo(last);
  }
  for (Ring::Reader* reader : inputs) reader->skipTo(std::max(reader->position(), end));
  written_.store(std::max(written(), last), std::memory_order_release);
}

void PluginNode::measurePeaks(int frames) {
  constexpr float fallSeconds = 0.05F;
  const float kept =
      std::exp(-static_cast<float>(frames) / (fallSeconds * static_cast<float>(plugin_.instance().timing().rate)));
  inputPeak_ = std::max(inputPeak_ * kept, peakOfBus(plugin_.processor().inputs[main_.bus], frames));
  outputPeak_ = std::max(outputPeak_ * kept, peakOfBus(plugin_.processor().outputs[mainOutput_], frames));
}

// Gives how many of the frames have all their messages in the plugin's hands.
int PluginNode::takeMidi(int frames) {
  const Frames start = plugin_.position();
  for (;;) {
    MidiQueue* earliest = nullptr;
    MidiQueue::Message first{start + frames, {}};
    for (MidiQueue* queue : midiInputs) {
      if (const auto message = queue->peek(); message && message->time < first.time) {
        earliest = queue;
        first = *message;
      }
    }
    if (!earliest) return frames;
    if (!plugin_.scheduler().feed().push(first.time, first.bytes))
      return static_cast<int>(std::max<Frames>(first.time - start, 1));
    earliest->pop();
  }
}

void PluginNode::read(const Port& port, int frames) {
  if (!port.reader) return;
  const auto all = port.reader->ring().channels();
  const auto from = port.channel ? all.subspan(*port.channel, 1) : all;
  const auto to = plugin_.processor().inputs[port.bus];
  const Frames there = port.reader->read(
      frames, [&](Frames start, Frames done, Frames count) { mapChannels(from, start, to, done, count); });
  if (there < frames) mapChannels({}, 0, to, there, frames - there);
}

void PluginNode::fillInputs(int frames) {
  BusBuffers& buses = plugin_.processor().inputs;
  const auto feeds = [](const Port& port, int bus) { return port.reader && port.bus == bus; };
  for (int bus = 0; bus < std::ssize(buses); ++bus) {
    if (!feeds(main_, bus) && !feeds(sidechain_, bus)) buses.clear(bus, frames);
  }
  read(main_, frames);
  read(sidechain_, frames);
}

void PluginNode::step(int most) {
  if (beforeBlock) most = beforeBlock(most);
  Block block = plugin_.plan(takeMidi(most));
  if (transportAt) block.transport = transportAt(plugin_.position());
  fillInputs(block.frames);
  if (main_.reader) prefetchFrom(main_.reader->ring(), main_.reader->position(), block.frames);
  for (const Ring* ring : outputs) prefetchFrom(*ring, ring->written(), block.frames);
  plugin_.process(block);
  if (isLive_) measurePeaks(block.frames);
  for (MidiQueue* queue : midiInputs) queue->reach(plugin_.position());
  held_ = block.frames;
  if (block.frames > 0 && plugin_.processor().isAsleep()) noteSleep(block.transport.position);
}

// It has gone to sleep for good if nothing can wake it any more.
void PluginNode::noteSleep(Frames blockStart) {
  if (!midiInputs.empty() || blockStart < inputsRestFrom() || !plugin_.scheduler().isOverAt(blockStart)) return;
  for (Ring* ring : outputs) ring->restFrom(plugin_.position());
}

void PluginNode::writeHeld() {
  if (const int frames = std::exchange(held_, 0)) write(plugin_.position() - frames - latency_, frames);
}

void PluginNode::drain() {
  const Frames start = plugin_.position() + drained_ - latency_;
  const int frames = static_cast<int>(std::min<Frames>(block_, plugin_.position() - start));
  plugin_.drain(frames);
  drained_ += frames;
  write(start, frames);
}

// The block belongs at `start`. After a change of latency, that may lie before or after what was last written.
void PluginNode::write(Frames start, int frames) {
  const Frames end = std::max(written(), start + frames), skipped = std::clamp<Frames>(written() - start, 0, frames);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    outputs[i]->padTo(start);
    const int bus = outputBuses_[i] == mainBus ? mainOutput_ : outputBuses_[i];
    outputs[i]->write(plugin_.processor().outputs[bus], skipped, frames - skipped);
  }
  for (MidiQueue* queue : midiOutputs) {
    for (const TimedMidi& message : plugin_.midiOutput()) queue->push(start + message.offset, message.whole());
    queue->completeTo(end);
  }
  written_.store(end, std::memory_order_release);
}

void PluginNode::serveBeside() {
  if (plugin_.idleBesideAudio() && !isDraining_ && !waitsForMain_.exchange(true))
    plugin_.plugin().context().loop.wake();
}

bool PluginNode::serve(bool isPaused) {
  if (!(isPaused || waitsForMain_) || !claim()) {
    serveBeside();
    return false;
  }
  const bool needsUpdate = plugin_.idle();
  if (!plugin_.needsRestart()) writeHeld();
  // Most plugins take on a new latency at once, so that the block which brought the notice came out with it. Those that
  // wait for the restart still report the old one.
  if (plugin_.needsRestart() && !isDraining_) latency_ = plugin_.readLatency();
  // A restart would lose what the old latency holds back, so silence brings that out first.
  isDraining_ = plugin_.needsRestart() && (held_ > 0 || written() < plugin_.position());
  if (needsUpdate && !isDraining_) update();
  waitsForMain_ = false;
  release();
  return true;
}

void PluginNode::update() {
  plugin_.update();
  latency_ = plugin_.latency();
  drained_ = 0;
  findBuses();
}

}  // namespace trimpot
