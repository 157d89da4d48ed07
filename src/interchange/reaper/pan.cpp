// REAPER's pan modes and laws.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "interchange/reaper/context.h"

namespace trimpot::reaper {
namespace {

enum class Taper { linear, constantPower, classic, unknown };

Taper taperOf(const PanRule& rule, double centre) {
  constexpr int classicMode = 0, linearFlags = 2, hybridFlags = 3;
  constexpr double rounding = 0.002;
  if (rule.mode == classicMode) return Taper::classic;
  if (rule.flags == linearFlags || centre < 0.5 + rounding || (rule.flags == hybridFlags && centre == 1))
    return Taper::linear;
  return std::abs(centre - std::sqrt(0.5)) < rounding ? Taper::constantPower : Taper::unknown;
}

}  // namespace

void applyPanRule(Context& context, std::size_t channel, const Line& line, const PanRule& rule, Polyline& gain,
                  Polyline& pan) {
  constexpr int stereoMode = 5, dualMode = 6;
  const auto lacks = [&](std::string what, const char* instead) {
    context.song.lacksEffect(channel, context.placeOf(line), std::move(what), instead);
  };
  // A law above 1 keeps the centre at 1 and raises the sides.
  const double law = rule.law > 0 ? rule.law : 1, top = std::max(law, 1.0), centre = law > 1 ? 1 / law : law;
  gain = gain * Polyline(top);
  if (rule.mode == dualMode) {
    if (line.value(3, -1) != -1 || line.value(4, 1) != 1) lacks("a dual pan", "");
    pan = Polyline();
    return;
  }
  const Taper taper = taperOf(rule, centre);
  if (!pan.is(0) && rule.mode == stereoMode) {
    lacks("a pan that is no stereo balance", "a balance takes its place");
  } else if (taper == Taper::unknown && !pan.is(0) && !pan.is(1) && !pan.is(-1)) {
    lacks(law == 1 ? "a pan with the older sine taper" : fmt::format("a pan with a law of {:.3g}", law),
          "a linear balance takes its place");
  }
  if (centre == 1) return;

  // Any pair of gains is a gain and a balance.
  const auto nearSide = [&](double position) {
    const double way = std::min(std::abs(position), 1.0);
    if (taper == Taper::constantPower) return std::sin((1 + way) * std::numbers::pi / 4);
    return std::lerp(centre, 1.0, taper == Taper::classic ? std::sqrt(way / (2 - way)) : way);
  };
  const auto farSide = [&](double position) {
    const double rest = std::max(1 - std::abs(position), 0.0);
    if (taper == Taper::constantPower) return std::sin(rest * std::numbers::pi / 4);
    return rest * (taper == Taper::classic ? nearSide(position) : centre);
  };
  gain = gain.combined(pan, [&](double level, double position) { return level * nearSide(position); });
  pan = pan.combined(Polyline(), [&](double position, double) {
    return std::copysign(1 - farSide(position) / nearSide(position), position);
  });
}

}  // namespace trimpot::reaper
