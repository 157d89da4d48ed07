#include "timeline/project_midi.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "io/midi/midi_file.h"
#include "model/mpe.h"
#include "timeline/fader.h"
#include "timeline/project_bars.h"
#include "timeline/project_tempo.h"

namespace trimpot {
namespace {

// Plays one part of a sequence, as if the player had been there all along: controllers that came before it are caught
// up with, and what sounds at its end is released.
class Excerpt {
 public:
  /// `timeOf` turns a place in the source into the project's seconds.
  Excerpt(std::vector<MidiMessage>& into, std::function<double(double)> timeOf)
      : into_(into), timeOf_(std::move(timeOf)) {}

  void play(std::span<const MidiMessage> messages, double from, double to) {
    constexpr double slack = 1e-9;
    for (const MidiMessage& message : messages) {
      if (message.seconds >= to - slack) break;
      if (message.seconds >= from - slack) {
        add(message, std::max(message.seconds, from));
      } else if (message.kind() > MidiMessage::keyPressure) {
        add(message, from);
      }
    }
    for (auto [key, release] : held_) {
      release.seconds = timeOf_(std::isfinite(to) ? to : messages.back().seconds);
      into_.push_back(release);
    }
  }

 private:
  void add(MidiMessage message, double place) {
    constexpr int sustain = 64;
    const int channel = message.channel(), number = message.bytes[1];
    const auto releaseOf = [&](int kind) {
      return MidiMessage{.bytes = {static_cast<std::uint8_t>(kind | channel), message.bytes[1], 0},
                         .pair = message.pair};
    };
    if (message.isNoteOn()) {
      held_.emplace(std::tuple(channel, number, message.pair), releaseOf(MidiMessage::noteOff));
    } else if (message.isNoteOff()) {
      const auto [note, end] = held_.equal_range({channel, number, message.pair});
      if (note == end) return;
      held_.erase(note);
    } else if (message.kind() == MidiMessage::controller && number == sustain) {
      held_.erase({channel, -1, 0});
      if (message.bytes[2] >= 64) held_.emplace(std::tuple(channel, -1, 0), releaseOf(MidiMessage::controller));
    }
    message.seconds = timeOf_(place);
    into_.push_back(std::move(message));
  }

  std::vector<MidiMessage>& into_;
  std::function<double(double)> timeOf_;
  std::multimap<std::tuple<int, int, std::uint32_t>, MidiMessage> held_;  // A pedal's key is -1.
};

class MidiArranger {
 public:
  MidiArranger(ProjectInputs& inputs, const Warn& warn)
      : inputs_(inputs), project_(inputs.project), tempo_(inputs.silence.tempo), warn_(warn) {}

  void arrange() {
    const std::size_t count = project_.tracks.size();
    withPlace([&] { return project_.file; },
              [&] {
                inputs_.project.tempo = tempoInBeats(project_);
                tempo_ = writtenTempo(project_);
              });
    bool hasTempo = !project_.tempo.empty() || !project_.passes.empty();
    for (std::size_t i = 1; i <= count; ++i) {
      const Track& track = project_.tracks[i % count];
      if (!track.midi.exists()) continue;
      auto& sequence = inputs_.tracks[i % count].midi;
      sequence = withPlace([&] { return project_.placeOf(track); }, [&] { return read(track.midi); });
      if (track.midi.file.empty() || std::exchange(hasTempo, true)) continue;
      tempo_ = sequence->tempo;
      if (overridesBpm()) {
        warn_({Code::optionUnused,
               say("{} has no effect, since {} sets a tempo of its own. To play it at another, give {}", option("bpm"),
                   track.midi.file,
                   phrase({.command = R"(a project file with "tempo")",
                           .file = R"("tempo")",
                           .python = "a Project with tempo=",
                           .library = "a Mix with a tempo"}))});
      }
    }
    if (!project_.tempo.empty() && overridesBpm())
      warn_({Code::optionUnused, say("{} has no effect, since the project has a tempo. Change that", option("bpm"))});
    withPlace([&] { return project_.file; }, [&] { addSignatures(project_, tempo_); });
    countInBeats(inputs_.project, tempo_);
    for (std::size_t i = 0; i < count; ++i) complete(project_.tracks[i], inputs_.tracks[i].midi);
  }

 private:
  // A MIDI file holds its tempo in whole microseconds.
  bool overridesBpm() const { return project_.setsBpm && std::abs(tempo_.at(0).bpm / project_.bpm - 1) > 1e-5; }
  // With passes, the tempo is the song's and the MIDI the run's.
  bool followsProject(const MidiInput& input) const {
    return !project_.tempo.empty() && !input.file.empty() && project_.passes.empty();
  }

  // A file that follows the project's tempo is left with its times in beats.
  MidiSequence read(const MidiInput& input) const {
    MidiSequence sequence = readSequence(input, tempo_.at(0).bpm, warn_);
    if (!followsProject(input)) return sequence;
    const TempoMap& own = sequence.tempo;
    const double beats = own.at(sequence.seconds).beats;
    const bool setsTempo = !own.changes().empty() || own.at(0).bpm != tempo_.at(0).bpm;
    if (setsTempo && std::abs(tempo_.secondsAt(beats) - sequence.seconds) > 1e-3)
      warn_({Code::tempoOverridden,
             say("{}: it is played at the project's {}, not at its own", input.file, option("tempo"))});
    for (MidiMessage& message : sequence.messages) message.seconds = own.at(message.seconds).beats;
    sequence.seconds = beats;
    return sequence;
  }

  void addClip(const Clip& clip, MidiSequence& into) const {
    const int rate = project_.timing.rate;
    const MidiSequence source = read(clip.midi);
    const bool isInBeats = followsProject(clip.midi);
    const double start = secondsOf(clip.start, tempo_, rate);
    const auto placeAt = [&](double seconds) { return isInBeats ? tempo_.at(seconds).beats : seconds; };
    const auto lengthOf = [&](Time time) {
      return placeAt(start + secondsOf(time, start, tempo_, rate)) - placeAt(start);
    };
    const auto timeOf = [&](double place) { return isInBeats ? tempo_.secondsAt(place) : place; };

    double from = lengthOf(clip.offset), at = placeAt(start);
    const bool loops = clip.loops && source.seconds > 0 && !source.messages.empty();
    if (loops) from = std::fmod(from, source.seconds);
    if (from > 0 && from >= source.seconds) fail("the clip's {} lies past the end of its MIDI", option("offset"));
    const double end = at + (clip.duration ? lengthOf(*clip.duration) : source.seconds - from);
    if (loops && (end - at) / source.seconds * static_cast<double>(source.messages.size()) +
                         static_cast<double>(into.messages.size()) >
                     limits::midiEvents)
      fail("the clip's loops come to more than {} messages. Shorten it", limits::midiEvents);
    do {
      const bool isCut = end - at < source.seconds - from - 1e-9;
      Excerpt(into.messages, [&](double place) {
        return timeOf(at + place - from);
      }).play(source.messages, from, isCut ? from + end - at : INFINITY);
      at += source.seconds - std::exchange(from, 0);
    } while (loops && at < end - 1e-9);
    into.seconds = std::max(into.seconds, timeOf(end));
  }

  void complete(const Track& track, std::optional<MidiSequence>& sequence) const {
    if (sequence && followsProject(track.midi)) {
      for (MidiMessage& message : sequence->messages) message.seconds = tempo_.secondsAt(message.seconds);
      sequence->seconds = tempo_.secondsAt(sequence->seconds);
    }
    std::vector<const Clip*> clips;
    for (const Clip& clip : track.clips) {
      if (!clip.audio.exists()) clips.push_back(&clip);
    }
    // In order of time, so that one clip's last note-off comes before the next one's first note.
    std::ranges::stable_sort(clips, {},
                             [&](const Clip* clip) { return secondsOf(clip->start, tempo_, project_.timing.rate); });
    if (!sequence && clips.empty()) return;
    if (!sequence) sequence.emplace();
    for (const Clip* clip : clips)
      withPlace([&] { return project_.placeOf(track, clip->place); }, [&] { addClip(*clip, *sequence); });
    auto& messages = sequence->messages;
    if (!clips.empty())
      std::ranges::stable_sort(messages, {},
                               [&](const MidiMessage& each) { return project_.timing.frames(each.seconds); });
    if (track.mpeZone) {
      const auto setup = mpeSetup(*track.mpeZone);
      messages.insert(messages.begin(), setup.begin(), setup.end());
    }
    sequence->tempo = tempo_;
    inputs_.midiSeconds = std::max(inputs_.midiSeconds, sequence->seconds);
  }

  ProjectInputs& inputs_;
  const Project& project_;
  TempoMap& tempo_;
  const Warn& warn_;
};

}  // namespace

MidiSequence readSequence(const MidiInput& input, double bpm, const Warn& warn) {
  if (!input.content.empty()) return parseMidi(input.content, input.file, bpm, warn, input.filter);
  if (!input.file.empty()) return readMidi(input.file, bpm, warn, input.filter);
  MidiSequence sequence{input.messages};
  sequence.tempo.setTempo(0, bpm);
  std::ranges::stable_sort(sequence.messages, {}, &MidiMessage::seconds);
  if (!sequence.messages.empty()) sequence.seconds = sequence.messages.back().seconds;
  if (!input.filter.empty()) applyFilter(sequence.messages, input.filter, warn);
  return sequence;
}

void readProjectMidi(ProjectInputs& inputs, const Warn& warn) { MidiArranger(inputs, warn).arrange(); }

}  // namespace trimpot
