// How a plugin's parameters are laid out on a remote control, in neither format's terms.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace trimpot {

enum class LayerType {
  knob,
  pressedKnob,  ///< Turned while held down.
  switchKnob,   ///< A knob's push.
  button,       ///< Spelt `switch` in files.
  led,          ///< A meter, or the ring of a knob.
  link,         ///< Opens another page.
  display,      ///< Text only.
  fader,
};

enum class LedStyle { wrapLeft, wrapRight, spread, boostCut, singleDot };

enum class SwitchStyle { push, pushIncLooped, pushDecLooped, pushInc, pushDec, latch };

/// A parameter's role, for remotes that have a control set aside for it.
enum class LayerFunction {
  none,
  volume,
  mute,
  solo,
  gainReduction,
  panLaw,
  panRotation,
  panMirrorMode,
  panLfeGain,
  panPosCenterX,
  panPosCenterY,
  panPosFrontLeftX,
  panPosFrontLeftY,
  panPosFrontRightX,
  panPosFrontRightY,
};

/// Normalised values from `start` to `end`, both included.
struct Segment {
  double start = 0;
  double end = 1;
  bool operator==(const Segment&) const = default;
};

/// How a control's travel maps to normalised values. With neither list it is straight; only one may be filled.
struct LayerCurve {
  std::vector<Segment> segments{};  ///< Each takes an equal share of the travel.
  std::vector<double> values{};     ///< The only values at which the control stops.
  bool operator==(const LayerCurve&) const = default;
};

/// Text shown in place of the plugin's own while the value is within `range`.
struct ValueDisplay {
  Segment range{};
  std::vector<std::string> names{};  ///< One text in several lengths, longest first.
  bool operator==(const ValueDisplay&) const = default;
};

/// One thing that a position on the remote does or shows.
struct Layer {
  LayerType type = LayerType::knob;
  std::optional<std::uint32_t> parameter{};  ///< Its id. A link has none, and a display needs none.
  std::vector<std::string> titles{};         ///< One title in several lengths, longest first.
  std::string link{};                        ///< The name of the page that a link opens.
  LedStyle ledStyle = LedStyle::wrapLeft;
  SwitchStyle switchStyle = SwitchStyle::pushIncLooped;
  bool inverse = false;   ///< The layer uses 1 - value.
  bool hideable = false;  ///< May be hidden while its parameter is.
  LayerFunction function = LayerFunction::none;
  double turnsPerFullRange = 0;  ///< 0 leaves it to the remote.
  LayerCurve curve{};
  std::vector<ValueDisplay> valueDisplays{};
  bool operator==(const Layer&) const = default;
};

/// One position on the remote; without layers, a gap.
struct Cell {
  std::vector<Layer> layers{};
  std::string group{};  ///< Neighbours that name the same group belong together.
  bool operator==(const Cell&) const = default;
};

struct Page {
  std::string name{};
  std::vector<Cell> cells{};
  std::string section{};               ///< A heading that several pages share.
  std::optional<std::int32_t> unit{};  ///< The VST3 unit that the page is about.
  bool operator==(const Page&) const = default;
};

}  // namespace trimpot
