// REAPER's pan modes and laws.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "interchange/reaper/context.h"

namespace trimpot::reaper {
namespace {

class PanLaw {
 public:
  // A law above 1 keeps the centre at 1 and raises the sides.
  explicit PanLaw(const PanRule& rule)
      : top(std::max(rule.law, 1.0)),
        centre_(rule.law > 1   ? 1 / rule.law
                : rule.law > 0 ? rule.law
                               : 1),
        taper_(taperOf(rule)) {}

  bool isKnownAt(const Polyline& pan) const { return taper_ != Taper::unknown || pan.is(0) || pan.is(1) || pan.is(-1); }
  bool isBalanceAt(const Polyline& pan) const { return centre_ == 1 && (taper_ != Taper::sine || pan.is(0)); }

  double nearSide(double position) const {
    const double way = std::min(std::abs(position), 1.0);
    if (isCircular()) return radius(way) * std::sin((1 + way) * std::numbers::pi / 4);
    return std::lerp(centre_, 1.0, taper_ == Taper::classic ? std::sqrt(way / (2 - way)) : way);
  }

  double farSide(double position) const {
    const double rest = std::max(1 - std::abs(position), 0.0);
    if (isCircular()) return radius(1 - rest) * std::sin(rest * std::numbers::pi / 4);
    return rest * (taper_ == Taper::classic ? nearSide(position) : centre_);
  }

  const double top;

 private:
  enum class Taper { linear, constantPower, sine, classic, unknown };

  Taper taperOf(const PanRule& rule) const {
    constexpr int classicMode = 0, linearFlags = 2, hybridFlags = 3;
    constexpr double rounding = 0.002;
    if (rule.mode == classicMode) return Taper::classic;
    if (rule.flags == linearFlags || centre_ < 0.5 + rounding || (rule.flags == hybridFlags && centre_ == 1))
      return Taper::linear;
    if (std::abs(centre_ - std::sqrt(0.5)) < rounding) return Taper::constantPower;
    return rule.flags == 0 ? Taper::sine : Taper::unknown;
  }

  bool isCircular() const { return taper_ == Taper::constantPower || taper_ == Taper::sine; }

  // The older taper scales constant power, so that it meets the law at the centre and 1 at the sides.
  double radius(double way) const {
    if (taper_ == Taper::constantPower) return 1;
    return std::lerp(std::numbers::sqrt2 * centre_, 1.0,
                     (1 / std::cos(way * std::numbers::pi / 4) - 1) / (std::numbers::sqrt2 - 1));
  }

  double centre_;
  Taper taper_;
};

}  // namespace

void applyPanRule(Context& context, std::size_t channel, const Line& line, const PanRule& rule, Polyline& gain,
                  Polyline& pan) {
  const PanLaw law(rule);
  gain = gain * Polyline(law.top);
  if (!law.isKnownAt(pan))
    context.song.lacksEffect(channel, context.placeOf(line), fmt::format("a pan with a law of {:.3g}", rule.law),
                             "a linear balance takes its place");
  if (law.isBalanceAt(pan)) return;
  // Any pair of gains is a gain and a balance.
  gain = gain.combined(pan, [&](double level, double position) { return level * law.nearSide(position); });
  pan = pan.combined(Polyline(), [&](double position, double) {
    return std::copysign(1 - law.farSide(position) / law.nearSide(position), position);
  });
}

std::array<double, 2> sidesAt(Context& context, std::size_t channel, const Line& line, const PanRule& rule,
                              double pan) {
  Polyline gain(1), balance(std::clamp(pan, -1.0, 1.0));
  applyPanRule(context, channel, line, rule, gain, balance);
  return {gain.front() * std::min(1 - balance.front(), 1.0), gain.front() * std::min(1 + balance.front(), 1.0)};
}

void applyTrackPan(Context& context, std::size_t channel, const Line& line, const PanRule& rule, double width) {
  constexpr int stereoMode = 5, dualMode = 6;
  daw::Channel& track = context.song.channels[channel];
  if (rule.mode == dualMode) {
    const auto left = sidesAt(context, channel, line, rule, line.value(3, -1)),
               right = sidesAt(context, channel, line, rule, line.value(4, 1));
    track.matrix = {{left[0], right[0]}, {left[1], right[1]}};
    track.pan = Polyline();
  } else {
    const double same = (1 + std::clamp(width, -1.0, 1.0)) / 2, other = 1 - same;
    track.matrix = {{same, other}, {other, same}};
    if (rule.mode == stereoMode && !track.pan.isConstant()) {
      context.song.lacksEffect(channel, context.placeOf(line), "a stereo pan that moves", "a balance takes its place");
    } else if (rule.mode == stereoMode) {
      // The near side takes in some of the far one.
      const double way = std::min(std::abs(track.pan.front()), 1.0), share = rule.law == 1 ? way / 2 : way / (1 + way);
      const bool isRight = track.pan.front() > 0;
      for (const int column : {0, 1})
        track.matrix[isRight][column] = std::lerp(track.matrix[isRight][column], track.matrix[!isRight][column], share);
    }
    applyPanRule(context, channel, line, rule, track.gain, track.pan);
  }
  if (track.matrix == ChannelMatrix{{1, 0}, {0, 1}}) track.matrix.clear();
}

// An envelope's pan is positive to the left.
Polyline withPanLane(Context& context, std::size_t channel, const Line& envelope, const Polyline& knob,
                     const Polyline& lane) {
  if (knob.is(0)) return lane * Polyline(-1);
  context.song.lacksEffect(channel, context.placeOf(envelope), "a pan envelope on a pan that is off centre",
                           "the two are added");
  return knob.combined(lane, [](double set, double moved) { return std::clamp(set - moved, -1.0, 1.0); });
}

}  // namespace trimpot::reaper
