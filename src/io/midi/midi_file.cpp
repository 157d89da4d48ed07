#include "io/midi/midi_file.h"

#include <algorithm>

#include "base/input_limits.h"
#include "io/input_file.h"
#include "io/midi/loose_ends.h"
#include "io/midi/track_choice.h"

namespace trimpot {
namespace {

// Ticks are parts of a beat or, in SMPTE time, parts of a second that no tempo changes.
class Clock {
 public:
  Clock(int division, const TempoMap& tempo) : tempo_(tempo), isSmpte_(division >= 0x8000), ticks_(division) {
    if (isSmpte_) {
      const int frames = 256 - (division >> 8);
      ticks_ = (frames == 29 ? 30000.0 / 1001 : frames) * (division & 0xff);
    }
    if (ticks_ == 0) fail("its header gives ticks no length, so nothing in it has a time. Export it again");
  }

  double beatsAt(std::int64_t tick) const { return isSmpte_ ? tempo_.at(count(tick)).beats : count(tick); }
  double secondsAt(std::int64_t tick) const { return isSmpte_ ? count(tick) : tempo_.secondsAt(count(tick)); }

 private:
  double count(std::int64_t tick) const { return static_cast<double>(tick) / ticks_; }

  const TempoMap& tempo_;
  bool isSmpte_;
  double ticks_;
};

MidiSequence perform(smf::Tracks& tracks, double bpm) {
  MidiSequence sequence;
  sequence.tempo.setTempo(0, bpm);
  const Clock clock(tracks.division, sequence.tempo);
  std::ranges::stable_sort(tracks.changes, {}, &smf::Change::tick);
  for (const auto& change : tracks.changes) {
    const double beats = clock.beatsAt(change.tick);
    if (change.bpm > 0)
      sequence.tempo.setTempo(beats, change.bpm);
    else
      sequence.tempo.setSignature(beats, change.numerator, change.denominator);
  }
  sequence.seconds = clock.secondsAt(tracks.endTick);
  if (sequence.seconds > limits::midiHours * 3600) {
    fail("a MIDI file may last up to {} hours, and this lasts {:.1f}. Look for a stray event far past the end",
         limits::midiHours, sequence.seconds / 3600);
  }

  std::ranges::stable_sort(tracks.messages, {}, [](const auto& entry) { return entry.first; });
  sequence.messages.reserve(tracks.messages.size());
  for (auto& [tick, message] : tracks.messages) {
    message.seconds = clock.secondsAt(tick);
    sequence.messages.push_back(std::move(message));
  }
  return sequence;
}

}  // namespace

MidiSequence readMidi(const std::string& path, double bpm, const Warn& warn, const MidiFilter& filter) {
  return parseMidi(readWholeFile(path, limits::midiBytes, "a MIDI file"), path, bpm, warn, filter);
}

MidiSequence parseMidi(std::string_view bytes, const std::string& source, double bpm, const Warn& warn,
                       const MidiFilter& filter) {
  checkMidiFilter(filter);
  const auto place = [&] { return source; };
  const Warn warnHere = [&](const Diagnostic& warning) {
    if (warn) warn(warning.at(source));
  };
  auto tracks = withPlace(place, [&] { return smf::readTracks(bytes, bpm); });
  withPlace(place, [&] { smf::chooseTracks(tracks, filter.tracks); });
  auto sequence = withPlace(place, [&] { return perform(tracks, bpm); });
  std::string damage;
  for (const auto kind : tracks.damage) damage.append(damage.empty() ? "" : "; ").append(kind);
  if (warn && !damage.empty())
    warn({Code::damagedFile, fmt::format("{} is damaged ({}). The rest of it is played", source, damage)});

  if (const int channel = smf::channelOnSeveralPorts(tracks, filter.channels)) {
    warnHere({Code::midiAmbiguous,
              say("it uses channel {} on several ports, which are played as one, so one part's bends, controllers and "
                  "note-offs reach another's notes. Choose one port's tracks with {}",
                  channel, option("midi_track"))});
  }
  applyFilter(sequence.messages, {.channels = filter.channels, .ignored = filter.ignored}, warnHere);
  if (const std::size_t count = smf::releaseNotes(sequence)) {
    warnHere({Code::midiAmbiguous,
              say("{} struck again with no note-off of {} own, so the key's next note-off ends both",
                  count == 1 ? "1 note is" : fmt::format("{} notes are", count), count == 1 ? "its" : "their")});
  }
  smf::liftPedals(sequence);
  return sequence;
}

}  // namespace trimpot
