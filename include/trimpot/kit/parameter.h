// Parameters. Each is a member of its plugin, and is known to hosts from the moment it is constructed.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trimpot::kit {

struct Note;
struct Slot;

inline float decibelsToGain(float decibels) { return std::exp(decibels * 0.11512925465F); }
inline float gainToDecibels(float gain) { return 20 * std::log10(gain); }

/// The plain values that a parameter takes, and how they lie along a knob's travel.
struct Range {
  enum class Taper { linear, logarithmic, skewed, periodic };
  double min = 0;
  double max = 1;
  Taper taper = Taper::linear;
  double middle = 0;
};

/// Equal travel gives equal ratios.
constexpr Range logarithmic(double min, double max) { return {min, max, Range::Taper::logarithmic}; }
/// A power curve that has `middle` at half travel.
constexpr Range skewed(double min, double middle, double max) { return {min, max, Range::Taper::skewed, middle}; }
/// Values beyond one end come in at the other.
constexpr Range periodic(double min, double max) { return {min, max, Range::Taper::periodic}; }

/// MIDI controllers beyond the 128 numbered ones.
constexpr int channelPressure = 128, pitchBend = 129;

/// A parameter's declaration. Only `id` and `name` are needed.
struct Info {
  std::uint32_t id = 0;  ///< Below 2^31. Projects and presets store it, so it must never change.
  std::string name{};
  std::string shortName{};  ///< For small displays.
  std::string group{};      ///< "Filter", or a path such as "Filter/Envelope".
  Range range{};
  std::vector<std::string> choices{};  ///< Of a `Choice`; or the two labels of a `Switch`.
  std::optional<double> initial{};     ///< The default. Left out, it is the value nearest to 0.
  std::string unit{};
  bool silentAtMinimum = false;  ///< The lowest value is shown, and read, as minus infinity.
  double smoothing = 0;          ///< Seconds over which a jump is spread. Gentler ramps are followed exactly.
  bool readAsGain = false;  ///< It is in decibels, but `process` reads the factor, worked out only when it changes.
  bool automatable = true;
  bool modulatable = true;  ///< Applies to an automatable `Number`.
  bool perVoice = false;    ///< Notes can have their own values and modulation; see `Number::of`.
  bool hidden = false;
  bool requiresProcess = false;     ///< A change makes sound even without input.
  std::optional<int> controller{};  ///< The MIDI controller that moves it, until the user teaches it another.
  std::function<std::string(double)> toText{};                        ///< [main] Give both or neither.
  std::function<std::optional<double>(std::string_view)> fromText{};  ///< [main]
  std::function<void()> onChange{};  ///< [main] Called soon after the value changed, whoever changed it.
};

/// A value for each frame of the current block.
struct Signal {
  const float* values = nullptr;
  std::size_t mask = 0;  ///< 0 while still, so that every frame reads the first value.

  bool moves() const { return mask != 0; }
  float operator[](std::size_t frame) const { return values[frame & mask]; }
};

class Parameter {
 public:
  Parameter(const Parameter&) = delete;
  Parameter& operator=(const Parameter&) = delete;

  const Info& info() const;
  std::uint32_t id() const { return info().id; }

  /// [any thread] The plain value as the user sees it: without smoothing or modulation.
  double get() const;
  /// [main] Changes the value without making an edit of it. Follow with `Host::valuesChanged`.
  void assign(double plain);

  std::string toText(double plain) const;                       ///< [main]
  std::optional<double> fromText(std::string_view text) const;  ///< [main]

  /// [main] Follow either with `Host::namesChanged`.
  void rename(std::string name, std::string shortName = {});
  void setHidden(bool hidden);

 protected:
  enum class Kind { number, integer, choice, toggle, meter, bypass, program };
  Parameter(Kind kind, Info info);
  ~Parameter();

  std::unique_ptr<Slot> slot_;
  Signal signal_;
  float still_ = 0;
  int step_ = 0;

  friend struct Slot;
};

/// A continuous value. All that is read here is [audio], in plain units, with smoothing and modulation.
class Number : public Parameter {
 public:
  explicit Number(Info info) : Parameter(Kind::number, std::move(info)) {}

  /// Whether the frames of the current block differ.
  bool moves() const { return signal_.moves(); }
  /// The value at the block's first frame.
  float value() const { return *signal_.values; }
  float operator[](std::size_t frame) const { return signal_[frame]; }
  /// The values of the block side by side, for loops that vectorise.
  std::span<const float> values() const;
  /// What one note hears. It lasts until this parameter is asked about another note.
  Signal of(const Note& note) const;
};

/// A whole number. Like all stepped parameters, it never changes within a block.
class Integer : public Parameter {
 public:
  explicit Integer(Info info) : Parameter(Kind::integer, std::move(info)) {}
  int value() const { return step_; }  ///< [audio]
};

/// One of `Info::choices`. Projects store its index, so add choices only at the end.
class Choice : public Parameter {
 public:
  explicit Choice(Info info) : Parameter(Kind::choice, std::move(info)) {}
  /// [audio] The index, as an `int` or as an enum of yours.
  template <class As = int>
  As value() const {
    return static_cast<As>(step_);
  }
};

class Switch : public Parameter {
 public:
  explicit Switch(Info info) : Parameter(Kind::toggle, std::move(info)) {}
  bool value() const { return step_ != 0; }  ///< [audio]
};

/// A value that the plugin reports and hosts can only read.
class Meter : public Parameter {
 public:
  explicit Meter(Info info) : Parameter(Kind::meter, std::move(info)) {}
  void show(double plain);  ///< [audio]
};

/// The host's bypass button. The kit does the bypassing, delayed by the latency and faded over `Info::smoothing`.
class Bypass : public Parameter {
 public:
  explicit Bypass(Info info) : Parameter(Kind::bypass, std::move(info)) {}
  bool value() const { return step_ != 0; }  ///< [audio] For a plugin that sends notes, which the kit does not bypass.
};

/// A factory sound.
struct Patch {
  struct Setting {
    Setting(const Parameter& parameter, double plain) : id(parameter.id()), plain(plain) {}
    std::uint32_t id;
    double plain;
  };
  std::string name;
  std::vector<Setting> settings{};
};

/// Chooses a patch, which hosts list as a factory preset.
/// A parameter that only other patches name goes to its default; one that none names is left alone.
/// Declare it after the parameters that it sets.
class Program : public Parameter {
 public:
  Program(Info info, std::vector<Patch> patches);
  int value() const { return step_; }  ///< [audio]
};

}  // namespace trimpot::kit
