// What a cell offers and shows, in no surface's terms.
#pragma once

#include "plugin/labels.h"
#include "surface/surface_model.h"

namespace trimpot::surface {

/// A cell's layers by what they are for.
struct Strip {
  std::optional<Control> knob, pressedKnob, switchKnob, fader, link, display;
  std::optional<Control> ring;   ///< What the LEDs round the knob show; the knob itself if there is no LED layer.
  std::optional<Control> meter;  ///< LEDs with no knob.
  std::vector<Control> buttons;
  std::vector<Control> others;  ///< Further layers of a kind that is taken.

  /// The one that gives the cell its title and text; null in a gap.
  const Control* face() const;
  /// What an encoder moves; null if nothing.
  const Control* turned(bool isPressed) const;
  /// What a push on the encoder works, or null.
  const Control* pushed() const;
};

/// Leaves out the layers that are hideable and whose parameter is hidden or gone.
Strip stripOf(const SurfaceModel& model, std::size_t plugin, const Cell& cell);

struct Reading {
  double position = 0;
  std::vector<std::string> texts;  ///< The value in several lengths, longest first; empty if there is none.
  AutomationState automation = AutomationState::none;

  bool isLit() const { return position > 0; }
  std::string text() const { return texts.empty() ? "" : texts.front(); }
  bool operator==(const Reading&) const = default;
};

Reading readingOf(const SurfaceModel& model, const Control& control);
/// The layer's own, else its parameter's names or its link's target.
std::vector<std::string> titlesOf(const SurfaceModel& model, const Control& control);
/// The layer's own, else the one that suits its function.
LedStyle ledStyleOf(const Layer& layer);
/// Whether a hand can do anything with it.
bool isLive(const SurfaceModel& model, const Control& control);

/// What its parameter chooses among; nothing if that is no list.
std::vector<Choice> listOf(const SurfaceModel& model, const Control& control);

/// Controls for the visible parameters whose path has every word of `query`.
std::vector<Control> search(const SurfaceModel& model, std::string_view query, std::size_t most);

}  // namespace trimpot::surface
