#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include "trimpot/kit/editor.h"

namespace trimpot::kit {

constexpr double quarterTurn = std::numbers::pi / 2;

/// A child of the host's window.
class Window {
 public:
  /// Null if there is no display or no such parent.
  static std::unique_ptr<Window> open(std::uint32_t parent, int width, int height);
  virtual ~Window() = default;

  virtual bool isOpen() const = 0;
  virtual void show(bool visible) = 0;
  virtual void resize(int width, int height) = 0;
  /// The next thing that the mouse has done, in pixels.
  virtual std::optional<Mouse> poll() = 0;
  /// Whether some of the window has been uncovered since this was last asked.
  virtual bool wasExposed() = 0;
  /// Shows what `paint` makes all at once, with `scale` pixels to a point.
  virtual void draw(double scale, const std::function<void(Canvas&)>& paint) = 0;
};

}  // namespace trimpot::kit
