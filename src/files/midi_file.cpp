#include "files/midi_file.h"

#include <algorithm>

#include "files/input_file.h"
#include "files/input_limits.h"
#include "files/midi_tracks.h"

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

void releaseHeldNotes(Performance& performance) {
  constexpr std::size_t channels = 16, keys = 128;
  std::vector<int> held(channels * keys);
  for (const auto& message : performance.messages) {
    const auto [status, key, velocity] = message.bytes;
    if (status >= 0xa0) continue;
    auto& count = held[status % channels * keys + key];
    count = status >= 0x90 && velocity > 0 ? count + 1 : std::max(count - 1, 0);
  }
  for (std::size_t i = 0; i < held.size(); ++i) {
    const MidiMessage off{performance.seconds,
                          {static_cast<std::uint8_t>(0x80 + i / keys), static_cast<std::uint8_t>(i % keys), 64}};
    performance.messages.insert(performance.messages.end(), static_cast<std::size_t>(held[i]), off);
  }
}

Performance perform(smf::Tracks& tracks, double bpm) {
  Performance performance;
  performance.tempo.setTempo(0, bpm);
  const Clock clock(tracks.division, performance.tempo);
  std::ranges::stable_sort(tracks.changes, {}, &smf::Change::tick);
  for (const auto& change : tracks.changes) {
    const double beats = clock.beatsAt(change.tick);
    if (change.bpm > 0)
      performance.tempo.setTempo(beats, change.bpm);
    else
      performance.tempo.setSignature(beats, change.numerator, change.denominator);
  }
  performance.seconds = clock.secondsAt(tracks.endTick);
  if (performance.seconds > limits::midiHours * 3600) {
    fail("a MIDI file may last up to {} hours, and this lasts {:.1f}. Look for a stray event far past the end",
         limits::midiHours, performance.seconds / 3600);
  }

  std::ranges::stable_sort(tracks.messages, {}, [](const auto& entry) { return entry.first; });
  performance.messages.reserve(tracks.messages.size());
  for (auto& [tick, message] : tracks.messages) {
    message.seconds = clock.secondsAt(tick);
    performance.messages.push_back(std::move(message));
  }
  releaseHeldNotes(performance);
  return performance;
}

}  // namespace

Performance readMidi(const std::string& path, double bpm, const Warn& warn) {
  return parseMidi(readWholeFile(path, limits::midiBytes, "a MIDI file"), path, bpm, warn);
}

Performance parseMidi(std::string_view bytes, const std::string& source, double bpm, const Warn& warn) {
  const auto place = [&] { return source; };
  auto tracks = withPlace(place, [&] { return smf::readTracks(bytes, bpm); });
  auto performance = withPlace(place, [&] { return perform(tracks, bpm); });
  std::string damage;
  for (const auto kind : tracks.damage) damage.append(damage.empty() ? "" : "; ").append(kind);
  if (warn && !damage.empty()) warn(fmt::format("{} is damaged ({}). The rest of it is played", source, damage));
  return performance;
}

}  // namespace trimpot
