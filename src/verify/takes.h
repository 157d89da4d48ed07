#pragma once

#include <deque>
#include <functional>

#include "analysis/levels.h"

namespace trimpot::verify {

/// The renders of a job in one way. Each is made when it is first asked for.
class Takes {
 public:
  using Render = std::function<analysis::Sound(std::size_t number)>;
  /// Whether the takes are all made alike, or differ on purpose in something that should not matter.
  enum class Kind { alike, varied };

  explicit Takes(Render render, Kind kind = Kind::alike) : render_(std::move(render)), kind_(kind) {}

  bool areVaried() const { return kind_ == Kind::varied; }
  std::size_t count() const { return takes_.size(); }
  const analysis::Sound& sound(std::size_t number);
  const std::vector<analysis::Tiling>& levels(std::size_t number);
  /// The greatest `residual` between the first take and another, of those made so far.
  double spread() const { return spread_; }

 private:
  struct Take {
    analysis::Sound sound;
    std::vector<analysis::Tiling> levels;
  };

  Render render_;
  Kind kind_;
  std::deque<Take> takes_;
  double spread_ = 0;
};

/// What differences are measured against: the louder sound's level, or -60 dB if that is more.
double referenceLevel(const analysis::Sound& a, const analysis::Sound& b);
/// What is left when one is taken from the other, in the worst 50 ms, as a share of the reference level.
double residual(const analysis::Sound& a, const analysis::Sound& b);

}  // namespace trimpot::verify
