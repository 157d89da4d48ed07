#pragma once

#include <algorithm>
#include <string>

#include "model/curve.h"
#include "model/event.h"

namespace trimpot {

/// A curve, and what it moves.
struct Lane {
  Event::Kind kind = Event::Kind::value;  ///< `value`, `modulation` or `expression`.
  std::uint32_t target = 0;               ///< A parameter's or an expression's id.
  Voice voice;
  Curve curve;
  Frames begins = 0;  ///< Its first point. Before that, a value is the plugin's own.
  std::string name;

  bool isForVoices() const { return kind == Event::Kind::expression || !voice.isGlobal(); }
};

/// Reads a curve from start to end, in the two ways that plugins take it. [audio]
class LaneReader {
 public:
  static constexpr Frames never = INT64_MAX;

  LaneReader(const Curve& curve, int resolution) : curve_(&curve), resolution_(resolution) {}

  /// From `time` on, reads the curve from `position`.
  void locate(Frames time, Frames position) {
    const auto vertices = curve_->vertices();
    shift_ = position - time;
    next_ = corner_ = std::ranges::lower_bound(vertices, position, {}, &Curve::Vertex::time) - vertices.begin();
    cut_ = std::ranges::lower_bound(curve_->cuts(), position) - curve_->cuts().begin();
  }

  /// The value at `time`, which never goes back.
  double at(Frames time) {
    time += shift_;
    const auto vertices = curve_->vertices();
    while (next_ < vertices.size() && vertices[next_].time <= time) ++next_;
    constexpr std::size_t ahead = 8;
    if (next_ + ahead < vertices.size()) __builtin_prefetch(&vertices[next_ + ahead]);
    return curve_->at(time, next_);
  }

  /// After `at(time)`: the next cut, or the next sample on the grid by which the value has moved.
  Frames stepAfter(Frames time) {
    const auto vertices = curve_->vertices();
    const auto cuts = curve_->cuts();
    while (cut_ < cuts.size() && cuts[cut_] <= time + shift_) ++cut_;
    const Frames cut = cut_ < cuts.size() ? cuts[cut_] - shift_ : never;
    if (next_ == vertices.size()) return cut;
    const Frames lastStill = vertices[next_ - 1].value == vertices[next_].value ? vertices[next_].time - shift_ : time;
    return std::min(cut, (lastStill / resolution_ + 1) * resolution_);
  }

  /// The fewest points that give the block [from, to) as `ivstparameterchanges.h` reads them. Blocks come in order.
  template <class Emit>
  void points(Frames from, Frames to, Emit emit) {
    const auto vertices = curve_->vertices();
    from += shift_;
    to += shift_;
    const auto isStill = [&] { return vertices[corner_ - 1].value == vertices[corner_].value; };
    for (; corner_ < vertices.size() && vertices[corner_].time < to; ++corner_) {
      // Where a still value starts to move after the last sample, the next block's implicit point says so.
      const auto [time, value] = vertices[corner_];
      if (time >= from && !(time == to - 1 && isStill())) emit(time - shift_, value);
    }
    if (corner_ < vertices.size() && vertices[corner_ - 1].time < to - 1 && !isStill()) {
      emit(to - 1 - shift_, curve_->at(to - 1, corner_));
    }
  }

 private:
  const Curve* curve_;
  Frames resolution_, shift_ = 0;
  std::size_t next_ = 1, cut_ = 0, corner_ = 1;
};

}  // namespace trimpot
