#pragma once

#include <memory>
#include <string>
#include <vector>

#include "timeline/lane.h"
#include "timeline/playhead.h"

namespace trimpot::live {

/// One row of a recording.
struct Mark {
  Frames time = 0;
  double value = 0;
  bool jumps = false;  ///< Otherwise a line leads here.
  std::string comment;
};

/// Those of `moves`, whose times rise, that give lines within `error` of the rest. The first and the last stay.
std::vector<Mark> thinned(std::span<const Mark> moves, double error);

/// One parameter's recording: the lane that was playing, with takes punched into it. A time that goes back counts as
/// the one before it.
class RecordedLane {
 public:
  struct Setup {
    double start = 0;
    const Lane* played = nullptr;  ///< It must outlive the track.
    bool isStepped = false;
    double error = 0;                    ///< At 0, every move is kept as the jump that it was.
    Frames pause = 0;                    ///< Moves that lie further apart are not joined by a line.
    const Playhead* playhead = nullptr;  ///< That the played lane follows, if any. It must outlive the track.
  };
  explicit RecordedLane(const Setup& setup);

  /// From `hold` until `release`, the played lane is left out. Moves lie between them.
  void hold(Frames time);
  void move(Frames time, double value, std::string comment = {});
  /// The next move starts with a jump.
  void lift();
  void release(Frames time);

  /// Whether it has any take, or has kept the lane from playing.
  bool hasChanged() const { return hasChanged_; }
  bool hasLane() const { return setup_.played != nullptr; }
  /// Whether `whole` changes as time passes.
  bool isErasing(Frames now) const { return isHeld_ && setup_.played && playedEnd() > now && !hasJumped(); }

  /// From the last mark before `from`, as it stands at `until`.
  std::vector<Mark> marks(Frames from, Frames until) const;
  /// All of it, if the run ended at `now`. A lane that has more to come goes on from there.
  std::vector<Mark> whole(Frames now) const;
  /// The same in the song's time: the lane as it was written, with each take where `passes` had it heard. A later take
  /// replaces an earlier one.
  std::vector<Mark> folded(const Playhead& passes, Frames now) const;

 private:
  struct Take {
    Frames start, end = Playhead::never;
    bool returns = false;
  };
  bool hasJumped() const { return setup_.playhead && setup_.playhead->hasMoved(); }
  Frames resumption() const;
  void endTake(bool returns);
  void endStroke();
  Frames advance(Frames time) { return reached_ = std::max(reached_, time); }
  Frames playedEnd() const { return setup_.played->curve.vertices().back().time; }
  void addPlayed(std::vector<Mark>& marks, Frames from, Frames to) const;
  void addStretch(std::vector<Mark>& marks, Frames from, Frames to, Frames shift) const;
  void addStroke(std::vector<Mark>& marks) const;

  Setup setup_;
  // The marks before `marks_`. Copies share them, so that saving a long recording does not hold up a move.
  std::vector<std::shared_ptr<const std::vector<Mark>>> sealed_;
  std::vector<Mark> marks_, stroke_;  // The stroke is the latest run of moves, not yet thinned.
  std::vector<Take> takes_;
  Frames reached_ = 0, releasedAt_ = 0;
  bool isHeld_ = false, hasChanged_ = false;
};

}  // namespace trimpot::live
