#include "kit/system_timer.h"

#include <windows.h>

namespace trimpot::kit {
namespace {

class SystemTimer : public std::enable_shared_from_this<SystemTimer> {
 public:
  SystemTimer(int milliseconds, std::function<void()> tick)
      : tick_(std::move(tick)),
        window_(CreateWindowExW(0, L"STATIC", L"", 0, 0, 0, 0, 0, HWND_MESSAGE, nullptr, nullptr, nullptr)) {
    SetWindowLongPtrW(window_, GWLP_USERDATA, reinterpret_cast<LONG_PTR>(this));
    if (window_) SetTimer(window_, 1, milliseconds, onTimer);
  }
  SystemTimer(const SystemTimer&) = delete;
  SystemTimer& operator=(const SystemTimer&) = delete;
  // A host that ends a plugin on another thread leaves the window standing, so it must forget this first.
  ~SystemTimer() {
    SetWindowLongPtrW(window_, GWLP_USERDATA, 0);
    KillTimer(window_, 1);
    DestroyWindow(window_);
  }

 private:
  static void CALLBACK onTimer(HWND window, UINT, UINT_PTR, DWORD) {
    if (auto* timer = reinterpret_cast<SystemTimer*>(GetWindowLongPtrW(window, GWLP_USERDATA))) {
      if (const auto alive = timer->weak_from_this().lock()) alive->tick_();
    }
  }

  std::function<void()> tick_;
  HWND window_;
};

}  // namespace

std::shared_ptr<void> startSystemTimer(int milliseconds, std::function<void()> tick) {
  return std::make_shared<SystemTimer>(milliseconds, std::move(tick));
}

}  // namespace trimpot::kit
