#pragma once

namespace trimpot {

/// Of a window, in pixels.
struct Size {
  int width = 0, height = 0;
  bool operator==(const Size&) const = default;
};

}  // namespace trimpot
