#pragma once

#include <cstdint>
#include <optional>

#include "base/size.h"

namespace trimpot {

/// How a drag turns a knob, in the order of VST3's `KnobModes`.
enum class KnobMode { circular, relative, linear };

/// A plugin's own window. Ending it closes the window, which must happen before the plugin ends. [main]
class Editor {
 public:
  /// What the editor has asked of its host.
  struct Requests {
    std::optional<Size> size;  ///< It has taken this size, or its limits have changed.
    bool close = false;
  };

  virtual ~Editor() = default;

  /// Whether it makes a window of its own, and so needs neither a parent nor a size.
  virtual bool floats() const { return false; }
  /// Shows it inside this X11 window. False if it refuses.
  virtual bool show(std::uint32_t parent) = 0;
  virtual Size size() = 0;
  virtual bool isResizable() = 0;
  /// Takes the nearest size that it allows, and gives that.
  virtual Size resize(Size wanted) = 0;
  virtual Requests takeRequests() = 0;

  /// Each is false if the plugin lacks it.
  virtual bool setKnobMode(KnobMode) { return false; }
  virtual bool openHelp(bool /*onlyCheck*/) { return false; }
  virtual bool openAbout(bool /*onlyCheck*/) { return false; }
};

}  // namespace trimpot
