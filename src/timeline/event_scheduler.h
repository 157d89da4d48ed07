#pragma once

#include <memory>
#include <unordered_map>

#include "timeline/lane.h"
#include "timeline/midi_chase.h"
#include "timeline/midi_feed.h"
#include "timeline/midi_translator.h"

namespace trimpot {

/// Where a plugin's MIDI comes from.
struct MidiSources {
  bool sequence = false, feed = false;
  bool any() const { return sequence || feed; }
};

/// Cuts one plugin's timeline into blocks, and fills each with its events. [audio] unless marked.
class EventScheduler {
 public:
  /// `sequence` must outlive this. Its tempo counts even if its messages are not played.
  EventScheduler(std::vector<Lane> lanes, const MidiSequence& sequence, MidiSources midi, NoteRoutes routes,
                 const Timing& timing, bool takesRamps);

  /// The block that starts at `start`, which is where the last one ended, and has at most `most` frames.
  Block next(Frames start, int most);

  /// [main, before the first block] The lanes and the sequence follow `live`. The time that the plugin is told follows
  /// that and then `written`. Either may be null, and both must outlive this.
  void follow(const Playhead* live, const Playhead* written);
  /// [any thread] Where in its lanes and its sequence that time lies, and whether the two have ever differed.
  Frames positionAt(Frames time) const { return live_ ? live_->positionAt(time) : time; }
  bool hasJumped() const { return hasJumped_ || written_; }
  /// What the plugin is told of the last block, if a playhead has made that differ from the block's own time.
  const std::optional<Transport>& movedTransport() const { return movedTransport_; }

  /// [main, before the first block] Cuts blocks only at multiples of `grid`. Events keep their samples within them.
  void keepGrid(int grid) { grid_ = grid; }
  int grid() const { return grid_; }
  /// Whether the grid has kept it from a cut since the last call.
  bool takeMissedCuts() { return std::exchange(hasMissedCuts_, false); }

  /// Whether its lanes and its sequence have nothing more to send, from `time` on.
  bool isOverAt(Frames time) const { return time > lastEvent_ && message_ == times_.size(); }

  /// Calls `visit` with each value that MIDI will give to a program parameter before `end`.
  template <class Visit>
  void forEachProgram(Frames end, Visit visit) const {
    if (!translator_.routes().hasPrograms) return;
    Frames firstNote = firstNote_;
    const auto look = [&](const MidiMessage& message, Frames time) {
      if (message.isNoteOn()) firstNote = std::min(firstNote, time);
      if (const auto program = translator_.programOf(message); program && !(keepsProgram_ && time <= firstNote))
        visit(*program);
    };
    for (auto i = message_; i < times_.size() && times_[i] < end; ++i) look(sequence_.messages[i], times_[i]);
    for (std::size_t i = 0; i < feed_.size() && feed_[i].time < end; ++i) look(feed_[i].message, feed_[i].time);
  }
  /// [main, before the first block] Leaves out the program changes up to the first note, or up to time 0 in a sequence
  /// that has no notes.
  void keepProgram();
  /// How many it has left out since the last call.
  std::size_t takeProgramsLeftOut() { return std::exchange(programsLeftOut_, 0); }

  /// Takes MIDI beside the sequence's, if it is one of the sources.
  MidiFeed& feed() { return feed_; }
  /// While a parameter is held, its lane sends nothing. When it is let go, it jumps back to its lane.
  void hold(ParamId id, bool isHeld, Frames time);
  /// The lane that plays this parameter's value for all voices, or null.
  const Lane* valueLane(ParamId id) const;

  /// [audio, or main with the audio paused] Sends each lane's value again, with the next block or at its first point.
  void resend(Frames time);
  /// [main, with the audio paused] Ends the lanes that `test` picks, and gives them.
  std::vector<const Lane*> endLanes(const std::function<bool(const Lane&)>& test, Frames time);

  std::span<const Lane> lanes() const { return lanes_; }
  MidiTranslator& translator() { return translator_; }
  std::size_t maxEvents() const { return events_.capacity(); }

 private:
  struct LaneState {
    const Lane* lane;
    LaneReader reader;
    double sent;  // NaN if the next value must be sent whatever it is.
    bool isRamp;
    bool hasEnded = false;
    bool isHeld = false;
  };
  using Due = std::pair<Frames, std::size_t>;  // A time, and a state.

  void schedule(std::size_t state, Frames time);
  Frames nextStep() const { return due_.empty() ? LaneReader::never : due_.front().first; }
  void reschedule(std::size_t state, Frames time);
  Frames nextWritten() const {
    if (!chased_.empty()) return song_.start;
    return message_ < times_.size() && song_.rolls ? times_[message_] - song_.from + song_.start : LaneReader::never;
  }
  Frames followPlayheads(Frames start, Frames end);
  void locate(Frames time);
  Transport transportAt(Frames position, bool rolls) const;
  double valueAt(LaneState& state, Frames time) const {
    return song_.rolls ? state.reader.at(time) : state.lane->curve.at(song_.from);
  }
  /// After a jump, a lane holds its starting value until its first point, whatever was played before.
  Frames beginOf(const Lane& lane) const { return hasJumped_ ? 0 : lane.begins; }
  Frames nextMessage() const { return std::min(nextWritten(), feed_.size() > 0 ? feed_[0].time : LaneReader::never); }
  bool startsBlock(Frames time) const;
  Frames onGrid(Frames time) const { return time - time % grid_; }
  Frames cutFor(Frames start, Frames time);
  void playSteps(Frames time);
  void playMessages(Frames time);
  void playVoices(Frames time);
  void sendToNote(LaneState& state, const Voice& note, Frames time);
  void playRamps(Frames start, Frames end);

  std::vector<Lane> lanes_;
  const MidiSequence& sequence_;
  Timing timing_;
  MidiTranslator translator_;
  std::vector<LaneState> states_;
  std::vector<Due> due_;  // A heap.
  std::vector<std::size_t> ramps_, forAnyNote_, movedForVoices_;
  std::unordered_multimap<std::int32_t, std::size_t> forOneNote_;
  std::unordered_map<ParamId, std::size_t> forValues_;
  MidiFeed feed_;
  std::vector<Frames> times_, tempoChanges_;
  std::size_t message_ = 0;
  const Playhead *live_ = nullptr, *written_ = nullptr;
  Playhead::Stretch song_;  // Of `live_`.
  std::unique_ptr<MidiChase> chase_;
  std::span<const MidiMessage> chased_;  // Still to be played.
  std::optional<Transport> movedTransport_;
  std::atomic<bool> hasJumped_{false};
  bool noteHasStarted_ = false, keepsProgram_ = false, hasMissedCuts_ = false;
  int grid_ = 1;
  Frames firstNote_ = LaneReader::never, lastEvent_ = -1;
  std::size_t programsLeftOut_ = 0;
  std::size_t roomForRamps_ = 0, roomForSteps_ = 0, roomForMessage_ = 0;
  EventBuffer events_;
};

}  // namespace trimpot
