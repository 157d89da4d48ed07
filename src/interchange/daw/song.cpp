#include "interchange/daw/song.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "project/validation.h"
#include "timeline/project_tempo.h"

namespace trimpot::daw {

bool Channel::hasActiveDevice() const { return std::ranges::any_of(devices, &Device::isOn); }

bool Channel::hasInstrument() const {
  return std::ranges::any_of(devices, [](const Device& device) { return device.isOn && device.isInstrument; });
}

Song::Song(const std::string& file) : media(file) {
  project.file = project.master().place = file;
  addChannel(Project::masterName, file);
}

std::size_t Song::addChannel(std::string name, std::string place) {
  if (channels.size() > limits::tracks) fail("a project holds up to {} tracks. Export fewer", limits::tracks);
  channels.push_back({std::move(name), std::move(place)});
  return channels.size() - 1;
}

void Song::fixTempo() {
  checkStructure(project);
  tempo = writtenTempo(project);
  hasOneTempo = std::ranges::all_of(project.tempo, [&](const TempoPoint& each) { return each.bpm == tempo.at(0).bpm; });
}

void Song::addClip(std::size_t channel, Clip clip) {
  if (++clips_ > limits::clips) fail("its loops come to more than {} clips. Shorten them", limits::clips);
  if (!(clip.speed() >= 1 / limits::clipSpeed && clip.speed() <= limits::clipSpeed &&
        std::abs(clip.pitch) <= limits::clipSemitones)) {
    return lacksSource(channel, clip.place,
                       fmt::format("a clip that is stretched or shifted beyond {} times or {} semitones",
                                   limits::clipSpeed, limits::clipSemitones));
  }
  if (clip.stretch != 1 || clip.pitch != 0)
    remark(Code::approximated, clip.place,
           "clips are stretched or shifted by SoundTouch, which is not the DAW's own algorithm, so they sound a little "
           "different");
  channels[channel].clips.push_back(std::move(clip));
}

std::uint32_t Song::addNote(std::size_t channel, PlayedNote note, double from, double to) {
  // A drum's note may have no length.
  constexpr double nothing = 1e-6, shortest = 1e-3;
  if (std::abs(note.end - note.start) < nothing && note.start > from - nothing) note.end = note.start + shortest;
  note.start = std::max(note.start, from);
  note.end = std::min(note.end, to);
  if (note.end - note.start < nothing) return 0;
  const auto pair = static_cast<std::uint32_t>(messages_ + 1);
  const auto byte = [](int value) { return static_cast<std::uint8_t>(value); };
  addMessage(channel,
             {note.start, {byte(MidiMessage::noteOn | note.channel), byte(note.key), byte(note.velocity)}, {}, pair});
  addMessage(channel,
             {note.end, {byte(MidiMessage::noteOff | note.channel), byte(note.key), byte(note.release)}, {}, pair});
  return pair;
}

void Song::addMessage(std::size_t channel, MidiMessage message) {
  messages_ += 1 + message.sysex.size() / 16;
  if (messages_ > limits::midiEvents)
    fail("its loops come to more than {} MIDI messages. Shorten them", limits::midiEvents);
  if (!(message.seconds <= limits::midiHours * 3600)) fail("MIDI may last {} hours. Shorten it", limits::midiHours);
  // To the nanosecond, so that a note ends before the next one starts whatever the rounding.
  message.seconds = std::round(message.seconds * 1e9) / 1e9;
  channels[channel].midi.push_back(std::move(message));
}

void Song::countPasses(double passes) {
  passes_ += std::max(passes, 0.0);
  if (!(passes_ <= limits::clips)) fail("its loops come to more than {} clips. Shorten them", limits::clips);
}

void Song::countPoints(std::size_t points) {
  points_ += points;
  if (points_ > 2 * limits::points)
    fail("its lanes come to more than {} points once curves and loops are drawn. Thin them out", 2 * limits::points);
}

void Song::countSteps(std::size_t steps) {
  steps_ += steps;
  if (steps_ > limits::expansionSteps)
    fail("its loops repeat more than {} notes, points and clips. Shorten them", limits::expansionSteps);
}

void Song::add(Obstacle obstacle) {
  const auto [known, isNew] = known_.try_emplace({obstacle.track, obstacle.slot, obstacle.what}, obstacles.size());
  if (isNew) obstacles.push_back(std::move(obstacle));
}

void Song::remark(Code code, const std::string& place, const std::string& text) {
  if (remarked_.insert(text).second) remarks.push_back(Diagnostic(code, text).at(place));
}

void Song::lacksSource(std::size_t channel, std::string place, std::string what) {
  add({.track = channel, .place = std::move(place), .what = std::move(what)});
}

void Song::lacksEffect(std::size_t channel, std::string place, std::string what, std::string instead) {
  add({.track = channel,
       .input = channel,
       .place = std::move(place),
       .what = std::move(what),
       .instead = std::move(instead)});
}

void Song::lacksInDevice(std::size_t channel, std::size_t slot, std::string what) {
  const Device& device = channels[channel].devices[slot];
  if (device.spec.bypass) return;
  add({.track = channel, .input = channel, .slot = slot, .place = device.spec.place, .what = std::move(what)});
}

void Song::lacksDevice(std::size_t channel, std::size_t slot, std::string what) {
  lacksInDevice(channel, slot, std::move(what));
  channels[channel].devices[slot].spec.bypass = true;
}

double checkedTime(double amount) {
  if (!(std::abs(amount) <= limits::beats))
    fail("the time {} is out of reach. Times go up to {}", amount, limits::beats);
  return amount;
}

}  // namespace trimpot::daw
