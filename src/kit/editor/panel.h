// Where everything is in the editor, in points: pixels before the host's scale.
#pragma once

#include "kit/registry.h"
#include "trimpot/kit/editor.h"

namespace trimpot::kit {

struct Control {
  enum class Look { knob, toggle, list, meter };
  std::uint32_t id;
  Look look;
  Box box;

  /// The middle of the knob, switch, list or meter, between its name and its value.
  Point centre() const { return {box.middle().x, box.y + 54}; }
  Box field() const { return {box.x + 6, centre().y - 15, box.width - 12, 30}; }
};

struct Card {
  std::string title;
  Box box;
};

/// A knob's travel, in radians clockwise from straight up. A periodic one goes all the way round.
struct Sweep {
  double start, length;
};
Sweep sweepOf(const Slot& slot);

/// An open list: its choices in columns, within the window.
struct Menu {
  std::uint32_t id;
  Box box;
  int rows, count;

  static constexpr double rowHeight = 26, padding = 5;
  Box item(int index) const;
  std::optional<int> itemAt(Point point) const;
};

/// One card for each group, in rows. The window keeps its first size, and scrolls if the cards outgrow it.
class Panel {
 public:
  static constexpr double headerHeight = 52, footerHeight = 32;

  explicit Panel(const Registry& registry);
  /// After parameters have come, gone or been hidden.
  void arrange(const Registry& registry);

  double width() const { return width_; }
  double height() const { return height_; }
  Box body() const { return {0, headerHeight, width_, height_ - headerHeight - footerHeight}; }
  Box helpButton() const { return {width_ - 138, 13, 58, 26}; }
  Box aboutButton() const { return {width_ - 74, 13, 60, 26}; }
  Box modeButton() const { return {width_ - 144, height_ - footerHeight + 5, 130, 22}; }
  /// Empty if all fits.
  Box scrollThumb() const;

  const std::vector<Card>& cards() const { return cards_; }
  const std::vector<Control>& controls() const { return controls_; }
  const Control* controlAt(Point point) const;
  Menu menuFor(const Control& list, int count) const;

  void scrollBy(double distance);
  /// Puts the thumb's middle at `y`.
  void scrollTo(double y);

 private:
  std::vector<Card> cards_;
  std::vector<Control> controls_;
  double width_ = 0, height_ = 0, contentHeight_ = 0, scrolled_ = 0;
};

}  // namespace trimpot::kit
