#include "platform/window.h"

#include <algorithm>

#include "base/fail.h"
#include "platform/windows/win32.h"

namespace trimpot {
namespace {

constexpr const wchar_t* frameClass = L"trimpot";
constexpr int barHeight = 28, letterWidth = 7, padding = 10;
constexpr DWORD fixedStyle = WS_CAPTION | WS_SYSMENU | WS_MINIMIZEBOX | WS_CLIPCHILDREN;

Size clientSizeOf(HWND window) {
  RECT inside{};
  ::GetClientRect(window, &inside);
  return {inside.right, inside.bottom};
}

}  // namespace

struct Window::Inside {
  explicit Inside(RunLoop& loop) : loop(loop) {}
  Inside(const Inside&) = delete;
  Inside& operator=(const Inside&) = delete;
  ~Inside() { ::DestroyWindow(frame); }

  RunLoop& loop;
  HWND frame = nullptr, socket = nullptr;
  std::vector<Button> buttons;
  std::vector<HWND> faces;
  std::vector<std::size_t> pressed;
  News news;
  Size embeddedSize;

  int top() const { return buttons.empty() ? 0 : barHeight; }
  void placeSocket(Size size) const { ::MoveWindow(socket, 0, top(), size.width, size.height, TRUE); }

  // False leaves the message to Windows.
  bool handle(UINT message, WPARAM detail) {
    switch (message) {
      case WM_CLOSE:
        return news.close = true;
      case WM_SIZE:
        if (const Size now = clientSizeOf(frame); detail != SIZE_MINIMIZED) {
          news.size = Size{now.width, std::max(now.height - top(), 1)};
          placeSocket(*news.size);
        }
        return true;
      case WM_COMMAND:
        pressed.push_back(LOWORD(detail));
        return true;
      case WM_TIMER:
        loop.showLife();
        return true;
      default:
        return false;
    }
  }

  static LRESULT CALLBACK onMessage(HWND window, UINT message, WPARAM detail, LPARAM more) {
    auto* self = reinterpret_cast<Inside*>(::GetWindowLongPtrW(window, GWLP_USERDATA));
    return self && self->handle(message, detail) ? 0 : ::DefWindowProcW(window, message, detail, more);
  }
};

Window::Window(const std::string& title, RunLoop& loop) : inside_(std::make_unique<Inside>(loop)) {
  Inside& self = *inside_;
  const WNDCLASSW kind{.lpfnWndProc = Inside::onMessage,
                       .hInstance = ::GetModuleHandleW(nullptr),
                       .hCursor = ::LoadCursor(nullptr, IDC_ARROW),
                       .hbrBackground = ::GetSysColorBrush(COLOR_BTNFACE),
                       .lpszClassName = frameClass};
  ::RegisterClassW(&kind);
  self.frame = ::CreateWindowExW(0, frameClass, win32::toWide(title).c_str(), fixedStyle, CW_USEDEFAULT, CW_USEDEFAULT,
                                 320, 200, nullptr, nullptr, kind.hInstance, nullptr);
  if (!self.frame) fail("there is no screen for the editor of {}. It needs a desktop, or under Wine a DISPLAY", title);
  self.socket = ::CreateWindowExW(0, frameClass, L"", WS_CHILD | WS_VISIBLE | WS_CLIPCHILDREN, 0, 0, 320, 200,
                                  self.frame, nullptr, kind.hInstance, nullptr);
  ::SetWindowLongPtrW(self.frame, GWLP_USERDATA, reinterpret_cast<LONG_PTR>(&self));
  ::SetTimer(self.frame, 1, 200, nullptr);  // It comes even while a menu or a dialog has the thread.
}

Window::~Window() = default;

std::uint32_t Window::socket() const { return HandleToUlong(inside_->socket); }

void Window::setButtons(std::vector<Button> buttons) {
  Inside& self = *inside_;
  self.buttons = std::move(buttons);
  for (const HWND face : std::exchange(self.faces, {})) ::DestroyWindow(face);
  int left = 0;
  for (const Button& button : self.buttons) {
    const int width = static_cast<int>(button.label.size()) * letterWidth + 2 * padding;
    const HWND face = ::CreateWindowExW(0, L"BUTTON", win32::toWide(button.label).c_str(), WS_CHILD | WS_VISIBLE,
                                        left + 2, 2, width - 2, barHeight - 4, self.frame,
                                        reinterpret_cast<HMENU>(self.faces.size()), nullptr, nullptr);
    ::SendMessageW(face, WM_SETFONT, reinterpret_cast<WPARAM>(::GetStockObject(DEFAULT_GUI_FONT)), TRUE);
    self.faces.push_back(face);
    left += width;
  }
}

void Window::setSize(Size size, bool isResizable) {
  Inside& self = *inside_;
  if (size.width <= 0 || size.height <= 0) return;
  const DWORD style = fixedStyle | (isResizable ? WS_THICKFRAME | WS_MAXIMIZEBOX : 0);
  const auto state = ::GetWindowLongPtrW(self.frame, GWL_STYLE) & (WS_VISIBLE | WS_MINIMIZE | WS_MAXIMIZE);
  ::SetWindowLongPtrW(self.frame, GWL_STYLE, style | state);
  RECT outside{0, 0, size.width, size.height + self.top()};
  ::AdjustWindowRect(&outside, style, FALSE);
  ::SetWindowPos(self.frame, nullptr, 0, 0, outside.right - outside.left, outside.bottom - outside.top,
                 SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE | SWP_FRAMECHANGED);
  self.placeSocket(size);
  self.news.size.reset();  // That was not the user.
}

void Window::show() { ::ShowWindow(inside_->frame, SW_SHOW); }

Window::News Window::takeNews() {
  Inside& self = *inside_;
  for (const std::size_t index : std::exchange(self.pressed, {})) {
    if (index >= self.buttons.size()) continue;
    const auto press = self.buttons[index].press;  // It may replace the buttons.
    press();
  }
  if (const HWND embedded = ::GetWindow(self.socket, GW_CHILD)) {
    if (const Size now = clientSizeOf(embedded); std::exchange(self.embeddedSize, now) != now)
      self.news.embeddedSize = now;
  }
  return std::exchange(self.news, {});
}

std::shared_ptr<void> prepareScreen() { return {}; }  // A desktop here needs nothing.

}  // namespace trimpot
