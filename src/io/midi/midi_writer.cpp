#include <algorithm>
#include <cmath>
#include <utility>

#include "io/midi/midi_file.h"

namespace trimpot {
namespace {

constexpr int ticksPerBeat = 32760;  // Near the most that a header can say, and a multiple of 24.

void appendBigEndian(std::string& bytes, std::uint64_t number, int size) {
  for (int i = size - 1; i >= 0; --i) bytes += static_cast<char>(number >> (8 * i));
}

// Times are counted by the tempos as they are written, in whole microseconds, so that rounding never adds up.
class TrackWriter {
 public:
  void setTempo(double seconds, double bpm) {
    const auto microseconds = std::llround(std::clamp(60e6 / bpm, 1.0, double{0xffffff}));
    if (microseconds == microseconds_ && !bytes_.empty()) return;
    moveTo(seconds);
    bytes_ += "\xff\x51\x03";
    appendBigEndian(bytes_, microseconds, 3);
    tempoSeconds_ += static_cast<double>(tick_ - tempoTick_) * secondsPerTick();
    tempoTick_ = tick_;
    microseconds_ = microseconds;
  }

  void setSignature(double seconds, int numerator, int denominator) {
    moveTo(seconds);
    bytes_ += "\xff\x58\x04";
    bytes_ += {static_cast<char>(numerator), static_cast<char>(std::ilogb(denominator)), 24, 8};
  }

  void add(const MidiMessage& message) {
    moveTo(message.seconds);
    if (message.kind() != MidiMessage::system) {
      bytes_.append(message.bytes.begin(), message.bytes.begin() + midiLength(message.bytes[0]));
      return;
    }
    bytes_ += '\xf0';
    addNumber(message.sysex.size() - 1);
    bytes_.append(message.sysex.begin() + 1, message.sysex.end());
  }

  std::string file() const {
    const std::string_view end("\0\xff\x2f\0", 4);
    std::string file("MThd\0\0\0\6\0\0\0\1", 12);
    appendBigEndian(file, ticksPerBeat, 2);
    file += "MTrk";
    appendBigEndian(file, bytes_.size() + end.size(), 4);
    return file.append(bytes_).append(end);
  }

 private:
  double secondsPerTick() const { return static_cast<double>(microseconds_) / 1e6 / ticksPerBeat; }

  void addNumber(std::uint64_t number) {
    for (int shift = 21; shift > 0; shift -= 7) {
      if (number >> shift != 0) bytes_ += static_cast<char>(0x80 | (number >> shift & 0x7f));
    }
    bytes_ += static_cast<char>(number & 0x7f);
  }

  // An empty text bridges a gap that is longer than a delta time can be.
  void moveTo(double seconds) {
    constexpr std::int64_t longestDelta = 0x0fffffff;
    const std::int64_t tick = tempoTick_ + std::llround((seconds - tempoSeconds_) / secondsPerTick());
    for (; tick - tick_ > longestDelta; tick_ += longestDelta) {
      addNumber(longestDelta);
      bytes_.append("\xff\x01\0", 3);
    }
    addNumber(std::max<std::int64_t>(tick - tick_, 0));
    tick_ = std::max(tick, tick_);
  }

  std::string bytes_;
  std::int64_t tick_ = 0, tempoTick_ = 0, microseconds_ = 500000;
  double tempoSeconds_ = 0;
};

}  // namespace

std::string encodeMidi(std::span<const MidiMessage> messages, const TempoMap& tempo) {
  // A file has no ramps, so one becomes a step every sixteenth note.
  constexpr double stepBeats = 0.25, instant = 1e-9;
  TrackWriter track;
  auto starts = tempo.changes();
  starts.insert(starts.begin(), 0);
  const double last = messages.empty() ? 0 : messages.back().seconds;
  auto next = messages.begin();
  std::pair signature(0, 0);
  for (std::size_t i = 0; i < starts.size() && starts[i] <= last; ++i) {
    const bool isLast = i + 1 == starts.size();
    const double end = isLast ? last + 1 : starts[i + 1];
    const MusicalTime music = tempo.at(starts[i] + instant);
    const bool ramps = !isLast && tempo.at((starts[i] + end) / 2).bpm != music.bpm;
    for (double from = starts[i]; from < end && from <= last;) {
      const double to = ramps ? std::min(from + stepBeats * 60 / tempo.at(from + instant).bpm, end) : end;
      track.setTempo(from, ramps ? tempo.at((from + to) / 2).bpm : music.bpm);
      if (const std::pair now(music.numerator, music.denominator); std::exchange(signature, now) != now)
        track.setSignature(from, now.first, now.second);
      for (; next != messages.end() && next->seconds < to; ++next) track.add(*next);
      from = to;
    }
  }
  return track.file();
}

}  // namespace trimpot
