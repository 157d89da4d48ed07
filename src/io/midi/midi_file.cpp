#include "io/midi/midi_file.h"

#include <algorithm>

#include "base/input_limits.h"
#include "io/input_file.h"
#include "io/midi/midi_tracks.h"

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

void releaseHeldNotes(MidiSequence& sequence) {
  constexpr std::size_t channels = 16, keys = 128;
  std::vector<int> held(channels * keys);
  for (const auto& message : sequence.messages) {
    const auto [status, key, velocity] = message.bytes;
    if (status >= 0xa0) continue;
    auto& count = held[status % channels * keys + key];
    count = status >= 0x90 && velocity > 0 ? count + 1 : std::max(count - 1, 0);
  }
  for (std::size_t i = 0; i < held.size(); ++i) {
    const MidiMessage off{sequence.seconds,
                          {static_cast<std::uint8_t>(0x80 + i / keys), static_cast<std::uint8_t>(i % keys), 64}};
    sequence.messages.insert(sequence.messages.end(), static_cast<std::size_t>(held[i]), off);
  }
}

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
  releaseHeldNotes(sequence);
  return sequence;
}

}  // namespace

MidiSequence readMidi(const std::string& path, double bpm, const Warn& warn) {
  return parseMidi(readWholeFile(path, limits::midiBytes, "a MIDI file"), path, bpm, warn);
}

MidiSequence parseMidi(std::string_view bytes, const std::string& source, double bpm, const Warn& warn) {
  const auto place = [&] { return source; };
  auto tracks = withPlace(place, [&] { return smf::readTracks(bytes, bpm); });
  auto sequence = withPlace(place, [&] { return perform(tracks, bpm); });
  std::string damage;
  for (const auto kind : tracks.damage) damage.append(damage.empty() ? "" : "; ").append(kind);
  if (warn && !damage.empty()) warn(fmt::format("{} is damaged ({}). The rest of it is played", source, damage));
  return sequence;
}

}  // namespace trimpot
