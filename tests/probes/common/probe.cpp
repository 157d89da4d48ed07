#include "probes/common/probe.h"

#include <algorithm>
#include <cstring>

namespace trimpot::probes {
namespace {

// Not text, so that a host which treats state as text is found out.
constexpr std::string_view stateMark{"\0\xffprobe\n", 8};

struct SavedValue {
  std::uint64_t id;
  double value;
};

}  // namespace

Parameter& Probe::add(Parameter parameter) {
  if (!parameter.choices.empty()) {
    parameter.stepped = true;
    parameter.max = parameter.choices.size() - 1;
  }
  parameter.value = parameter.shown = parameter.initial;
  return parameters.emplace_back(std::move(parameter));
}

Parameter* Probe::find(std::uint32_t id) {
  if (id < parameters.size() && parameters[id].id == id) return &parameters[id];
  const auto found = std::ranges::find(parameters, id, &Parameter::id);
  return found == parameters.end() ? nullptr : &*found;
}

void Probe::renderValues() {
  for (int i = 0; i < std::min<int>(outputs[0].channels, parameters.size()); ++i) {
    out(i) = parameters[i].normalized(parameters[i].value + parameters[i].modulation);
  }
}

std::string Probe::save() const {
  std::string state(stateMark);
  for (const Parameter& parameter : parameters) {
    const SavedValue saved{parameter.id, parameter.value};
    state.append(reinterpret_cast<const char*>(&saved), sizeof saved);
  }
  return state;
}

bool Probe::readState(const std::string& state, double Parameter::* into) {
  if (!state.starts_with(stateMark) || (state.size() - stateMark.size()) % sizeof(SavedValue) != 0) return false;
  for (auto at = stateMark.size(); at < state.size(); at += sizeof(SavedValue)) {
    SavedValue saved{};
    std::memcpy(&saved, &state[at], sizeof saved);
    if (Parameter* parameter = find(saved.id)) parameter->*into = saved.value;
  }
  return true;
}

void Probe::noteOn(int id, int channel, int key, double velocity) {
  trace("note_on\tat=%jd\tid=%d\tchannel=%d\tkey=%d\tvelocity=%g", now(), id, channel, key, velocity);
  expect(channel >= 0 && channel < 16 && key >= 0 && key < 128, "note on", "a note has a channel and a key");
  expect(velocity > 0 && velocity <= 1, "note on", "a note that starts has a velocity");
  const auto free = std::ranges::find(voices, 0.0, &Voice::velocity);
  if (free != voices.end()) *free = {id, channel, key, velocity};
  if (heard) heard({id, channel, key, velocity});
}

void Probe::noteOff(int id, int channel, int key, double velocity) {
  trace("note_off\tat=%jd\tid=%d\tchannel=%d\tkey=%d\tvelocity=%g", now(), id, channel, key, velocity);
  for (Voice& voice : voices) {
    if ((key == -1 || voice.key == key) && (channel == -1 || voice.channel == channel) && (id == -1 || voice.id == id))
      voice = {};
  }
  if (heard) heard({id, channel, key, 0});
}

void Probe::tune(int id, double semitones) {
  for (Voice& voice : voices) {
    if (voice.velocity > 0 && voice.id == id) voice.tuning = semitones;
  }
}

void Probe::traceSysex(const std::uint8_t* bytes, std::uint32_t size) const {
  std::string text;
  for (std::uint32_t i = 0; i < size; ++i) text += printed("%02x", bytes[i]);
  trace("sysex\tat=%jd\tbytes=x%s", now(), text.c_str());
  if (heardSysex) heardSysex(bytes, size);
}

void Probe::lifecycle(const char* call, bool allowed, const char* rule) const {
  trace("%s", call);
  expect(allowed, call, rule);
  expect(onMainThread(), call, "only on the thread that created the plugin");
  expect(!insideProcess_, call, "not beside process");
  expect(!insideHost_, call, "not from inside the plugin's own request");
}

bool Probe::start(const char* call, int maxFrames) {
  lifecycle(call, !active_, "only while inactive");
  expect(rate > 0 && maxFrames > 0, call, "a rate and a block size come first");
  if (!reach(Stage::activate)) return false;
  maxFrames_ = maxFrames;
  delayed_.assign(latency, {});
  delayIndex_ = 0;
  return active_ = true;
}

bool Probe::beginBlock(int frames) {
  trace("process\tat=%jd\tframes=%d\tplaying=%d\tmain=%d", transport.position, frames, transport.playing,
        onMainThread());
  offset = 0;
  blockFrames = frames;
  return expect(active_ && processing_, "process", "only while active and processing") &&
         expect(frames <= maxFrames_, "process", "no more frames than were announced") && reach(Stage::block);
}

void Probe::renderSample() {
  for (Bus& bus : inputs) {
    for (int i = 0; i < bus.channels; ++i) bus.frame[i] = bus.active ? bus.buffers[i][offset] : 0;
  }
  for (Bus& bus : outputs) bus.frame = {};
  render();
  if (!delayed_.empty()) {
    std::swap(outputs[0].frame, delayed_[delayIndex_]);
    delayIndex_ = (delayIndex_ + 1) % delayed_.size();
  }
  for (Bus& bus : outputs) {
    for (int i = 0; i < bus.channels; ++i) bus.buffers[i][offset] = bus.active ? bus.frame[i] : 0;
  }
}

Add::Add(std::string name, std::function<void(Probe&)> describe) : Add(std::move(name), nullptr, std::move(describe)) {}

Add::Add(std::string name, Probe* (*create)(), std::function<void(Probe&)> describe) {
  entries().push_back({std::move(name), std::move(describe), create});
}

std::vector<Add::Entry>& Add::entries() {
  static std::vector<Entry> all;
  return all;
}

}  // namespace trimpot::probes
