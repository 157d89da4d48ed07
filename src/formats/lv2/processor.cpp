#include "formats/lv2/processor.h"

#include <cmath>

#include "model/midi.h"

namespace trimpot::lv2 {
namespace {

constexpr std::size_t midiEventBytes = sizeof(LV2_Atom_Event) + sizeof(std::uint64_t);

std::size_t midiBytesFor(const Ports& ports, const Setup& setup) {
  return ports.midiIn < 0 ? 0 : Features::sequenceBytes + setup.maxEvents * midiEventBytes;
}

Frames latencyIn(float port) { return port > 0 ? std::llround(std::min(port, 1e12F)) : 0; }

bool setsValue(const Event& event) { return event.kind == Event::Kind::value || event.kind == Event::Kind::point; }

}  // namespace

Processor::Processor(Lv2Plugin& plugin, Instance& instance, const Setup& setup)
    : trimpot::Processor(plugin.ports.buses, setup.maxFrames),
      plugin_(plugin),
      instance_(instance),
      ports_(plugin.ports),
      controls_(plugin.controls),
      rate_(setup.rate),
      isOffline_(setup.offline),
      reportsEdits_(setup.reportsEdits),
      staging_(std::vector(ports_.signalsIn.size() + ports_.signalsOut.size(), Bus{.channels = 1}),
               instance.conditions.maxFrames),
      midi_(plugin.urids, midiBytesFor(ports_, setup)),
      writer_(plugin.urids) {
  using Source = Control::Source;
  constexpr std::size_t patchBytes = 96;
  std::size_t properties = 0;
  for (int index = 0; index < std::ssize(ports_.controls); ++index) {
    const Control& control = ports_.controls[index];
    properties += control.property ? 1 : 0;
    if (control.property) continue;
    if (control.source != Source::plugin) instance.values[control.port] = static_cast<float>(controls_.plain(index));
    if (control.source > Source::plugin) driven_.push_back(index);
    if (control.source == Source::plugin && control.isParameter()) meters_.push_back(index);
    if (control.source == Source::user && control.isTrigger) triggers_.push_back(index);
  }
  instance.makeRoom(midiBytesFor(ports_, setup) + properties * patchBytes);
  moved_.reserve(properties);
  if (setup.collectsMidi && ports_.midiOut >= 0) midiOutput_ = MidiOutput(plugin.noteOutput().isEffect);

  connectStaging();
  const bool goesOn = instance.isActive();
  instance.activate();
  if (!isOffline_) instance.work.startThread();
  hasRun_ = goesOn;
  if (ports_.latency == Control::noPort) return;
  // A plugin says its latency only in a run.
  constexpr int shortRun = 64;
  const int most = instance.conditions.maxFrames;
  if (!goesOn) run(instance.conditions.isFixed ? most : std::min(most, shortRun), {});
  latency_ = knownLatency_ = latencyIn(instance.values[ports_.latency]);
}

Processor::~Processor() { plugin_.deactivate(latency_ != knownLatency_); }

Frames Processor::latency() { return latency_ + (instance_.conditions.isFixed ? instance_.conditions.maxFrames : 0); }

bool Processor::process(const Block& block) {
  moved_.clear();
  midiOutput_.beginBlock();
  for (Mailbox::Setting setting; plugin_.mailbox().receive(setting);) setControl(setting.id, setting.value);
  if (block.frames == 0) {
    for (const Event& event : block.events) take(event, gathered_);
    if (plugin_.liberties.runsEmptyBlocks) run(0, block.transport);
  } else if (instance_.conditions.isFixed) {
    processFixed(block);
  } else {
    processCut(block);
  }
  midiOutput_.endBlock(block);
  return true;
}

void Processor::processCut(const Block& block) {
  auto events = block.events;
  for (int start = 0, end = 0; start < block.frames; start = end) {
    const auto change =
        std::ranges::find_if(events, [&](const Event& event) { return setsValue(event) && event.offset > start; });
    end = change == events.end() ? block.frames : std::min(change->offset, block.frames);
    for (; !events.empty() && events.front().offset < end; events = events.subspan(1)) {
      take(events.front(), std::max(events.front().offset - start, 0));
    }
    // A part of a block is copied, since vector code may need its buffers aligned.
    const bool isWhole = end - start == block.frames;
    if (isWhole) {
      connectDirectly(block.frames);
    } else {
      stageInputs(start, end - start, 0);
      connectStaging();
    }
    run(end - start, transportAt(block, start));
    if (!isWhole) unstageOutputs(0, end - start, start);
    passMidi(0, end - start, start);
  }
}

void Processor::processFixed(const Block& block) {
  const int size = instance_.conditions.maxFrames;
  // A pre-roll may be shorter than one run, and a plugin loads its files only after a run.
  if (!hasRun_) run(size, {});
  auto events = block.events;
  for (int start = 0, frames = 0; start < block.frames; start += frames) {
    frames = std::min(size - gathered_, block.frames - start);
    // A run in which the transport starts counts as playing, from before time 0.
    if (gathered_ == 0 || block.transport.playing != gathering_.playing)
      gathering_ = transportAt(block, start - gathered_);
    for (; !events.empty() && events.front().offset < start + frames; events = events.subspan(1)) {
      const int offset = gathered_ + std::max(events.front().offset - start, 0);
      if (setsValue(events.front()) && block.transport.playing &&
          block.transport.position + events.front().offset > 0) {
        plugin_.news.earliest = std::max(plugin_.news.earliest.load(), offset);
      }
      take(events.front(), offset);
    }
    stageInputs(start, frames, gathered_);
    unstageOutputs(gathered_, frames, start);
    passMidi(gathered_, frames, start);
    gathered_ = (gathered_ + frames) % size;
    if (gathered_ == 0) run(size, gathering_);
  }
}

void Processor::take(const Event& event, int offset) {
  if (setsValue(event)) return setControl(ParamId{event.target}, {event.value});
  if (event.kind != Event::Kind::midi && event.kind != Event::Kind::sysex) return;
  auto midi = event.midi;
  // LV2 allows no note-on of velocity 0.
  if ((midi[0] & 0xf0) == MidiMessage::noteOn && midi[2] == 0)
    midi[0] = static_cast<std::uint8_t>(MidiMessage::noteOff | (midi[0] & 0x0f));
  const auto bytes =
      event.kind == Event::Kind::sysex ? event.sysex : std::span<const std::uint8_t>(midi).first(midiLength(midi[0]));
  if (!midi_.add(offset, plugin_.urids.midiEvent, static_cast<std::uint32_t>(bytes.size()), bytes.data())) {
    plugin_.news.lostMessages = true;
  }
}

void Processor::setControl(ParamId id, Normalized value) {
  const int index = controls_.find(id);
  if (index < 0 || ports_.controls[index].source != Control::Source::user) return;
  const Control& control = ports_.controls[index];
  const double plain = controls_.travel(index).toPlain(value);
  if (control.property) return controls_.send(index, plain);
  controls_.noteSet(index, plain);
  instance_.values[control.port] = static_cast<float>(plain);
}

Transport Processor::transportAt(const Block& block, int offset) const {
  Transport transport = block.transport;
  if (!transport.playing || offset == 0) return transport;
  MusicalTime& music = transport.music;
  transport.position += offset;
  music.beats += offset * music.bpm / 60 / rate_;
  const double barLength = 4.0 * music.numerator / music.denominator;
  const double bars = std::floor((music.beats - music.barStart) / barLength);
  music.bar += static_cast<int>(bars);
  music.barStart += bars * barLength;
  return transport;
}

void Processor::stageInputs(int from, int frames, int to) {
  for (std::size_t i = 0; const SignalPort& port : ports_.signalsIn) {
    std::copy_n(inputs[port.bus][port.channel] + from, frames, staged(i++) + to);
  }
}

void Processor::unstageOutputs(int from, int frames, int to) {
  for (std::size_t i = 0; const SignalPort& port : ports_.signalsOut) {
    float* samples = stagedOutput(i) + from;
    std::copy_n(samples, frames, outputs[port.bus][port.channel] + to);
    std::fill_n(samples, frames, 0.0F);
    ++i;
  }
}

void Processor::connectStaging() {
  for (std::size_t i = 0; i < ports_.signalsIn.size(); ++i) instance_.connect(ports_.signalsIn[i].index, staged(i));
  for (std::size_t i = 0; i < ports_.signalsOut.size(); ++i) {
    instance_.connect(ports_.signalsOut[i].index, stagedOutput(i));
  }
}

// But for CV inputs, to which their level is added.
void Processor::connectDirectly(int frames) {
  for (std::size_t i = 0; const SignalPort& port : ports_.signalsIn) {
    float* samples = inputs[port.bus][port.channel];
    if (port.level >= 0) std::copy_n(samples, frames, staged(i));
    instance_.connect(port.index, port.level >= 0 ? staged(i) : samples);
    ++i;
  }
  for (const SignalPort& port : ports_.signalsOut) instance_.connect(port.index, outputs[port.bus][port.channel]);
}

void Processor::run(int frames, const Transport& transport) {
  hasRun_ = true;
  writeInputs(transport);
  for (std::size_t i = 0; i < ports_.signalsIn.size(); ++i) {
    if (ports_.signalsIn[i].level < 0) continue;
    const float level = instance_.values[ports_.signalsIn[i].index];
    for (float& sample : std::span(staged(i), frames)) sample += level;
  }
  // With the transport stopped, a live run is in its pre-roll and has time to wait.
  instance_.run(frames, isOffline_ || !transport.playing);
  lastRun_ = frames;
  readOutputs(frames, transport);
}

void Processor::writeInputs(const Transport& transport) {
  bool fits = true;
  // In every run, since JUCE forgets it.
  for (std::size_t i = 0; i < ports_.atomsIn.size(); ++i) {
    if (ports_.atomsIn[i].takesPosition && !plugin_.liberties.omitsPosition)
      fits &= instance_.atomsIn[i].add(0, writer_.position(transport));
  }
  for (const int index : driven_) {
    using enum Control::Source;
    const Control& control = ports_.controls[index];
    // A port has no beat unit beside it, so its tempo counts quarter notes.
    const double value = control.source == freeWheeling ? isOffline_
                         : control.source == tempo      ? transport.music.bpm
                         : control.source == speed      ? transport.playing
                                                        : rate_;
    controls_.note(index, instance_.values[control.port] = static_cast<float>(value));
  }
  controls_.takeUnsent([&](int index) {
    const Control& control = ports_.controls[index];
    if (control.property) {
      fits &= instance_.atomsIn[ports_.patchesIn].add(
          0, writer_.setNumber(control.property, control.type, controls_.plain(index)));
    } else {
      instance_.values[control.port] = static_cast<float>(controls_.plain(index));
    }
  });
  while (const auto message = plugin_.toPlugin.pop()) {
    const auto port = std::ranges::find(ports_.atomsIn, message->port, &AtomPort::index);
    if (port == ports_.atomsIn.end()) continue;
    fits &= instance_.atomsIn[port - ports_.atomsIn.begin()].add(0, *static_cast<const LV2_Atom*>(message->bytes));
  }
  if (ports_.midiIn >= 0) {
    midi_.forEach([&](const LV2_Atom_Event& event) {
      fits &= instance_.atomsIn[ports_.midiIn].add(event.time.frames, event.body);
    });
    midi_.clear();
  }
  if (!fits) plugin_.news.lostMessages = true;
}

void Processor::report(int control, double plain, const Transport& transport) {
  if (controls_.plain(control) == plain || !std::isfinite(plain)) return;
  controls_.note(control, plain);
  if (!reportsEdits_) return;
  plugin_.mailbox().report(
      {.id = ports_.controls[control].id,
       .value = controls_.travel(control).fromPlain(plain),
       .time = transport.playing ? transport.position + (instance_.conditions.isFixed ? lastRun_ : 0) : Edit::now,
       .recordable = false});
}

void Processor::readOutputs(int frames, const Transport& transport) {
  for (const int index : meters_) report(index, instance_.values[ports_.controls[index].port], transport);
  for (const int index : triggers_) {
    const double initial = controls_.travel(index).initial();
    if (std::exchange(instance_.values[ports_.controls[index].port], static_cast<float>(initial)) !=
        static_cast<float>(initial)) {
      controls_.note(index, initial);
    }
  }
  if (ports_.latency != Control::noPort) {
    latency_ = latencyIn(instance_.values[ports_.latency]);
    if (latency_ != knownLatency_) plugin_.mailbox().request(Change::restart);
  }

  const Urids& urids = plugin_.urids;
  for (std::size_t i = 0; i < ports_.atomsOut.size(); ++i) {
    std::int64_t last = 0;
    const bool isWhole = instance_.atomsOut[i].forEach([&](const LV2_Atom_Event& event) {
      if (event.time.frames < last) plugin_.news.outputFault = "events that are out of order, or before the block";
      if (event.time.frames >= std::max(frames, 1)) plugin_.news.outputFault = "an event that lies after the block";
      last = event.time.frames;
      bool isForMain = plugin_.hasEditor;
      forEachProperty(urids, event.body, [&](LV2_URID property, const LV2_Atom& value) {
        isForMain = isForMain || value.type == urids.types.Path;
        const int index = controls_.findProperty(property);
        const auto plain = index < 0 ? std::nullopt : urids.numberIn(value.type, &value + 1, value.size);
        // A float that only repeats the host's double is no news.
        if (!plain || static_cast<float>(*plain) == static_cast<float>(controls_.plain(index))) return;
        report(index, *plain, transport);
        if (moved_.size() < moved_.capacity()) {
          moved_.push_back({ports_.controls[index].id, 0, controls_.travel(index).fromPlain(*plain)});
        }
      });
      if (isForMain) plugin_.fromPlugin.push({ports_.atomsOut[i].index, lv2_atom_total_size(&event.body), &event.body});
    });
    if (!isWhole) plugin_.news.outputFault = "a size that reaches past the end of the buffer";
  }
}

// Hands on the MIDI of the last run that lies in these frames of it.
void Processor::passMidi(int from, int frames, int to) {
  if (!midiOutput_.isOn() || lastRun_ == 0) return;
  instance_.atomsOut[ports_.midiOut].forEach([&](const LV2_Atom_Event& event) {
    const auto time = static_cast<int>(std::clamp<std::int64_t>(event.time.frames, 0, lastRun_ - 1));
    if (event.body.type != plugin_.urids.midiEvent || event.body.size == 0 || time < from || time >= from + frames)
      return;
    const std::span bytes(reinterpret_cast<const std::uint8_t*>(&event + 1), event.body.size);
    Event message{.kind = Event::Kind::midi, .offset = time - from + to};
    if (bytes.front() == MidiMessage::system) {
      message.kind = Event::Kind::sysex;
      message.sysex = bytes;
    } else {
      std::copy_n(bytes.begin(), std::min(bytes.size(), message.midi.size()), message.midi.begin());
    }
    midiOutput_.add(message);
  });
}

}  // namespace trimpot::lv2
