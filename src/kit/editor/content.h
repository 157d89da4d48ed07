#pragma once

#include "kit/instance.h"
#include "trimpot/kit/editor.h"

namespace trimpot::kit {

/// What an editor's window shows, in points. All is [main].
class Content {
 public:
  /// The plugin's own editor, or else a panel of its parameters.
  static std::unique_ptr<Content> of(Instance& instance);
  virtual ~Content() = default;

  virtual Box bounds() const = 0;
  virtual void take(const Mouse& mouse) = 0;
  /// Ends whatever the mouse is in the middle of.
  virtual void letGo() = 0;
  /// Whether it looks different for another reason than the mouse or a parameter's value.
  virtual bool hasChanged() = 0;
  virtual void draw(Canvas& canvas) = 0;
};

}  // namespace trimpot::kit
