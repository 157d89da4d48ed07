#include "live/controller.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace trimpot::live {
namespace {

constexpr int lowBitsOffset = 32, topData = 127, halfData = 64;

}  // namespace

bool Controller::listensTo(bool isNote, int channel, int number) const {
  return isNote == control_.isNote && (control_.channel == 0 || control_.channel == channel) &&
         (number == control_.number || (control_.isWide && number == control_.number + lowBitsOffset));
}

std::optional<double> Controller::follow(int number, int data, double now) {
  const bool isDown = control_.isNote ? data > 0 : data >= halfData;
  if (control_.toggles || !control_.scene.empty()) return isDown ? std::optional(now < 0.5 ? 1.0 : 0.0) : std::nullopt;
  if (control_.isNote) return isDown ? 1 : 0;
  return control_.encoder == MidiControl::Encoder::none ? slid(number, data, now) : turned(data, now);
}

double Controller::turned(int data, double now) {
  using enum MidiControl::Encoder;
  const int ticks = control_.encoder == offset    ? data - halfData
                    : data < halfData             ? data
                    : control_.encoder == signBit ? halfData - data
                                                  : data - 2 * halfData;
  return std::clamp(now + 1.0 * ticks / (detents_ > 0 && detents_ < topData ? detents_ : topData), 0.0, 1.0);
}

// New high bits clear the low ones, as MIDI has it.
std::optional<double> Controller::slid(int number, int data, double now) {
  constexpr double topWide = 16383;
  const bool isLow = number != control_.number;
  if (!isLow) high_ = data;
  const double to = control_.isWide ? (high_ << 7 | (isLow ? data : 0)) / topWide : 1.0 * data / topData;
  const double from = std::exchange(physical_, to).value_or(to);
  if (!control_.takesOver) return to;
  const double near = std::max(1.0 / topData, detents_ > 0 ? 0.5 / detents_ : 0) + 1e-6;
  const bool isInCharge = given_ && std::abs(*given_ - now) <= near;
  const bool meets = std::min(from, to) - near <= now && now <= std::max(from, to) + near;
  return given_ = isInCharge || meets ? std::optional(to) : std::nullopt;
}

}  // namespace trimpot::live
