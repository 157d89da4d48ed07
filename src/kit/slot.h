#pragma once

#include <atomic>
#include <limits>
#include <utility>

#include "kit/scale.h"

namespace trimpot::kit {

class Instance;

constexpr double unset = std::numeric_limits<double>::quiet_NaN();

/// A straight approach to zero. It is counted back from its end, so where blocks are cut cannot change it.
struct Approach {
  double step = 0;
  int left = 0;

  double at(int frame) const { return step * std::max(left - 1 - frame, 0); }
  void advance(int frames) { left = std::max(left - frames, 0); }
};

/// The kit's side of a parameter. Values in here are positions; see `Scale`.
struct Slot {
  using Kind = Parameter::Kind;

  Slot(Parameter& face, Instance& instance, Kind kind, Info info);
  static Slot& of(const Parameter& parameter) { return *parameter.slot_; }

  bool isMeter() const { return kind == Kind::meter; }
  bool isList() const { return kind == Kind::choice || kind == Kind::program; }
  bool isAutomatable() const { return info.automatable && !isMeter(); }
  double position() const { return shown.load(std::memory_order_relaxed); }
  double normalized() const { return scale.toNormalized(position()); }

  std::string toText(double position) const;
  std::optional<double> fromText(std::string_view text) const;

  /// [audio] What the plugin reads for a position.
  float heard(double position) const {
    position = scale.confine(position);
    return converted(position == silence ? -std::numeric_limits<float>::infinity()
                                         : static_cast<float>(scale.toPlain(position)));
  }
  float converted(float plain) const { return readAsGain ? decibelsToGain(plain) : plain; }
  /// [audio] Lets the plugin read one value for all frames.
  void holdStill() {
    face.still_ = heard(target + modulation);
    face.step_ = static_cast<int>(kind == Kind::number || isMeter() ? 0 : target);
    face.signal_ = {&face.still_, 0};
    filled = 0;
    isBare = kind == Kind::number && !hasEffects && !isMoving && glideFrames == 0 && modulation == 0 &&
             !scale.isCurved() && std::isnan(silence);
  }
  /// [audio] All that a jump takes while `isBare`.
  void holdBare(double position) {
    target = position;
    filled = 0;
    face.still_ = converted(static_cast<float>(position));
  }
  /// [audio] Writes the still value into `buffer`, from where that was last done up to `end`.
  void writeAhead(std::size_t end) {
    const float value = face.still_;
    for (auto frame = std::exchange(written, end); frame < end; ++frame) buffer[frame] = value;
  }
  /// [audio] Lets the plugin read the `frames` that were written ahead.
  void showWritten(std::size_t frames) {
    writeAhead(frames);
    const auto values = std::span(buffer).first(frames);
    const bool moves = std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) != values.end();
    face.signal_ = {values.data(), moves ? ~std::size_t{0} : 0};
    filled = std::exchange(written, 0);
  }
  /// [audio] Lets the plugin read the next `frames` of the movement.
  void move(std::size_t frames) { face.signal_ = trace(buffer, frames, modulation); }
  Signal trace(std::vector<float>& into, std::size_t frames, double offset) const;
  /// [audio] Leaves `frames` of the movement behind.
  void advance(int frames);
  /// [audio] Whether a change from one frame to the next is a jump, which smoothing spreads. That is so when it is
  /// steeper than a glide across the whole range. Only frames are compared, so it cannot matter how a host cuts a ramp.
  bool isJump(double change) const { return std::abs(change) * glideFrames > (scale.high() - scale.low()) * 1.001; }
  /// [audio] `running`, begun anew at a frame where the value falls by `fall`.
  Approach glideAfter(Approach running, double fall) const {
    fall += running.at(-1);
    return {(scale.isPeriodic() ? std::remainder(fall, scale.high() - scale.low()) : fall) / glideFrames, glideFrames};
  }

  // The audio thread's.
  Parameter& face;
  const Kind kind;
  bool isMoving = false;
  bool isBare = false;      ///< The plugin reads `target` as it is.
  bool hasEffects = false;  ///< A change must do more than move the value.
  const bool readAsGain;
  double target = 0;
  double modulation = 0;
  const double silence;  ///< The position that is heard as minus infinity, or `unset`.
  Approach ramp;         ///< How far the host's curve still is from `target`.
  Approach glide;        ///< What smoothing still adds to that.
  int glideFrames = 0;
  std::size_t filled = 0;   ///< How much of `buffer` holds the still value.
  std::size_t written = 0;  ///< How much of it holds values for frames that are yet to be rendered.
  const Scale scale;

  // Shared between threads.
  std::atomic<double> shown;            ///< What hosts, the editor and a saved state see.
  std::atomic<double> incoming{unset};  ///< From the main thread, for the next block.

  std::vector<float> buffer, voiceBuffer;
  std::size_t voiceColumn = 0;  ///< Its place among the per-voice parameters.
  double reported = unset;      ///< A meter's last value that the host has.

  // The main thread's.
  Instance& instance;
  Info info;
  const double initial;
  const bool modulatable;
  std::vector<Patch> patches;
  double noticed;  ///< The value when `onChange` was last called.
  int gestures = 0;
  int hostEdits = 0;
};

}  // namespace trimpot::kit
