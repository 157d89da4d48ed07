#pragma once

#include <memory>
#include <optional>

#include "model/curve.h"
#include "timeline/playhead.h"

namespace trimpot {

/// A mixer's value at every sample. Unlike a `Curve`, which plugins get as straight lines, each shape is exact. [audio]
class ControlCurve {
 public:
  /// What a hand does to it in a live run: a straight line, after which the value stays, or the points take over.
  struct Ramp {
    Frames time = 0, length = 0;
    double from = 0, to = 0;
    bool returns = true;

    double at(Frames now) const {
      return now >= time + length
                 ? to
                 : from + (to - from) * (static_cast<double>(now - time) / static_cast<double>(length));
    }
  };

  explicit ControlCurve(double constant = 0) : start_(constant) {}
  /// `points` are in order of time. Those shaped `even` lie on a line, and those shaped `exp` have equal ratios. The
  /// rules are a lane's: `start` holds until the first point, which is a jump.
  ControlCurve(double start, std::vector<Breakpoint> points) : start_(start), points_(std::move(points)) {}

  std::span<const Breakpoint> points() const { return points_; }
  /// Whether it has that value for good.
  bool isAlways(double value) const { return !live_ && points_.empty() && start_ == value; }
  /// The value, if it is the same throughout those frames.
  std::optional<double> constantIn(Frames start, Frames frames) const;
  void fill(Frames start, std::span<float> values) const;
  double at(Frames time) const;

  /// [any thread] As it was written, whatever a hand does.
  double writtenAt(Frames position) const { return between(position, firstAfter(position)); }
  /// [any thread] Adds points that give what was written, as the transport played it in that stretch.
  void addPlayed(const Playhead::Stretch& stretch, std::vector<Breakpoint>& points) const;

  /// [main, before it is read] From now on its points follow the playhead, and it can be moved.
  void makeLive(const Playhead& playhead);
  /// Between periods: from the first sample that nobody has read, goes to a value, or without one back to its points.
  Ramp moveTo(std::optional<double> value, Frames length);

 private:
  struct Live {
    explicit Live(const Playhead& playhead) : playhead(playhead) {}

    const Playhead& playhead;
    std::array<Ramp, 256> ramps{};  // A ring. A reader behind a latency needs older ones.
    std::size_t last = 0;
    std::atomic<Frames> read{0};

    const Ramp& rampAt(Frames time) const;
    void noteRead(Frames end);
  };

  std::size_t firstAfter(Frames time) const;
  double between(Frames time, std::size_t next) const;
  std::optional<double> writtenConstantIn(Frames start, Frames frames) const;

  double start_;
  std::vector<Breakpoint> points_;
  std::shared_ptr<Live> live_;
};

}  // namespace trimpot
