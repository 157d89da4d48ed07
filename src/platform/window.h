#pragma once

#include <optional>
#include <string>

#include "base/size.h"
#include "platform/run_loop.h"

namespace trimpot {

/// An X11 window for another's window to be embedded in, under a bar of buttons if it has any. Sizes are those of the
/// embedded part. [main]
class Window {
 public:
  struct Button {
    std::string label;  ///< ASCII.
    std::function<void()> press;
  };
  /// What the user has done to it.
  struct News {
    std::optional<Size> size;
    bool close = false;
    std::optional<Size> embeddedSize;  ///< Not the user's doing: the size that the embedded window has given itself.
  };

  /// Throws `InputError` if there is no screen. `loop` is woken when there is news.
  Window(const std::string& title, RunLoop& loop);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window();

  /// The id of the window to embed in.
  std::uint32_t socket() const;
  void setButtons(std::vector<Button> buttons);
  void setSize(Size size, bool isResizable);
  void show();
  /// Also draws the bar and presses its buttons.
  News takeNews();

 private:
  struct Inside;
  std::unique_ptr<Inside> inside_;
};

/// Readies the screen, if there is one, for plugins that are loaded while the result lasts. JUCE looks a window
/// manager's atoms up as it loads, and on a screen that has none it ends the process when its editor opens.
[[nodiscard]] std::shared_ptr<void> prepareScreen();

}  // namespace trimpot
