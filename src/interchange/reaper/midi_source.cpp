#include <algorithm>
#include <charconv>
#include <cmath>
#include <deque>

#include "interchange/reaper/context.h"

namespace trimpot::reaper {
namespace {

// One source's events. Their times are quarter notes.
struct MidiTake {
  std::vector<daw::PlayedNote> notes;
  std::vector<MidiMessage> others;
  double length = 0;
  bool hasCurves = false;
};

bool isMidiEvent(const Line& line) {
  return !line.key.empty() && std::string_view("EeXx").find(line.key[0]) != std::string_view::npos &&
         (line.key.size() == 1 || line.key.substr(1) == "m");
}

std::uint8_t hexField(const Line& line, std::size_t field, unsigned low, unsigned high) {
  const auto text = line.text(field);
  unsigned value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, 16);
  if (error != std::errc() || value < low || value > high)
    fail("line {} is no MIDI message. Save the project again", line.number);
  return static_cast<std::uint8_t>(value);
}

// Of pooled copies, only the first holds the events.
const Line& eventsOf(const Context& context, const Line& source) {
  const auto pooled = context.pooledMidi.find(source["POOLEDEVTS"].text(0));
  const bool isCopy = pooled != context.pooledMidi.end() && std::ranges::none_of(source.lines, isMidiEvent);
  return *(isCopy ? pooled->second : &source);
}

MidiTake takeOf(const Line& source) {
  constexpr int allNotesOff = 123;
  const double ticksPerBeat = std::max(source["HASDATA"].value(1, 960), 1.0);
  MidiTake take;
  std::map<std::pair<int, int>, std::deque<std::size_t>> held;
  double ticks = 0;
  for (const Line& line : source.lines) {
    take.hasCurves = take.hasCurves || (line.key == "ENV" && line.whole(0) != 0);
    if (!isMidiEvent(line)) continue;
    take.length = (ticks += std::max(line.value(0), 0.0)) / ticksPerBeat;
    if (line.key.ends_with('m')) continue;
    if (line.isChunk) {
      const auto bytes = line.bytes();
      if (bytes.starts_with('\xf0') && bytes.ends_with('\xf7'))
        take.others.push_back({take.length, {MidiMessage::system}, {bytes.begin(), bytes.end()}});
      continue;
    }
    const MidiMessage message{take.length,
                              {hexField(line, 1, 0x80, 0xff), hexField(line, 2, 0, 127), hexField(line, 3, 0, 127)}};
    const int key = message.bytes[1], velocity = message.bytes[2];
    if (message.isNoteOn()) {
      held[{message.channel(), key}].push_back(take.notes.size());
      take.notes.push_back({take.length, INFINITY, message.channel(), key, velocity, 0});
    } else if (message.isNoteOff()) {
      auto& sounding = held[{message.channel(), key}];
      if (sounding.empty()) continue;
      take.notes[sounding.front()].end = take.length;
      take.notes[sounding.front()].release = velocity;
      sounding.pop_front();
    } else if (message.kind() != MidiMessage::system) {
      take.others.push_back(message);
    }
  }
  // REAPER marks the source's end with this.
  if (!take.others.empty() && take.others.back().kind() == MidiMessage::controller &&
      take.others.back().bytes[1] == allNotesOff)
    take.others.pop_back();
  return take;
}

}  // namespace

std::size_t countNotes(Context& context, const Line& source) {
  const Line& events = eventsOf(context, source);
  context.song.countSteps(events.lines.size());
  return takeOf(events).notes.size();
}

void readMidiSource(Context& context, std::size_t channel, const Line& source, const Placement& placement) {
  daw::Song& song = context.song;
  const Line& events = eventsOf(context, source);
  if (source["FILE"] && !events["HASDATA"])
    return song.lacksSource(channel, context.placeOf(source), "a MIDI item that refers to a file");
  const MidiTake take = takeOf(events);
  if (take.hasCurves)
    song.lacksEffect(channel, context.placeOf(source), "curves between controllers", "they move in steps");

  // An item that ignores the project's tempo keeps one of its own.
  TempoMap own;
  const bool ignoresTempo = source["IGNTEMPO"].whole(0) != 0;
  if (ignoresTempo) own.setTempo(0, std::clamp(source["IGNTEMPO"].value(1, 120), 1.0, 1e4));
  const TempoMap& tempo = ignoresTempo ? own : song.tempo;
  const double first = tempo.at(placement.start).beats, last = tempo.at(placement.end).beats;
  const bool loops = placement.loops && take.length > 0;
  double offset = placement.offsetBeats.value_or(placement.offset * tempo.at(placement.start).bpm / 60);
  if (loops) offset -= std::floor(offset / take.length) * take.length;
  const double passes = loops ? std::ceil(((last - first) * placement.rate + offset) / take.length - 1e-9) : 1;
  song.countPasses(passes);

  for (int pass = 0; pass < passes; ++pass) {
    song.countSteps(take.notes.size() + take.others.size());
    const auto secondsAt = [&](double beats) {
      return tempo.secondsAt(first + (pass * take.length + beats - offset) / placement.rate);
    };
    const double start = std::max(placement.start, 0.0);
    for (MidiMessage message : take.others) {
      message.seconds = std::max(secondsAt(message.seconds), start);
      if (message.seconds < placement.end) song.addMessage(channel, std::move(message));
    }
    for (daw::PlayedNote note : take.notes) {
      note.start = secondsAt(note.start);
      note.end = secondsAt(std::min(note.end, take.length));
      song.addNote(channel, note, start, placement.end);
    }
  }
}

}  // namespace trimpot::reaper
