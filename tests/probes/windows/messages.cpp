// Probes that do what only plugins on Windows do. They have a module of their own, since it loads user32.dll.
#include <windows.h>

#include <memory>

#include "probes/common/probe.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

/// A hidden window that runs `work` for each `post`, as JUCE's message queue does.
class Messenger {
 public:
  explicit Messenger(std::function<void()> work)
      : work_(std::move(work)),
        window_(CreateWindowExA(0, "STATIC", "", 0, 0, 0, 0, 0, HWND_MESSAGE, nullptr, nullptr, nullptr)) {
    SetWindowLongPtrA(window_, GWLP_USERDATA, reinterpret_cast<LONG_PTR>(this));
    SetWindowLongPtrA(window_, GWLP_WNDPROC, reinterpret_cast<LONG_PTR>(&onMessage));
  }
  Messenger(const Messenger&) = delete;
  ~Messenger() { DestroyWindow(window_); }

  void post() const { PostMessageA(window_, WM_APP, 0, 0); }

 private:
  static LRESULT CALLBACK onMessage(HWND window, UINT message, WPARAM detail, LPARAM more) {
    if (message == WM_APP) reinterpret_cast<Messenger*>(GetWindowLongPtrA(window, GWLP_USERDATA))->work_();
    return DefWindowProcA(window, message, detail, more);
  }

  std::function<void()> work_;
  HWND window_;
};

// Puts out its value, but takes a new one only in a message, and slowly.
const Add posted("Posted", [](Probe& p) {
  const auto wanted = std::make_shared<std::atomic<double>>(), applied = std::make_shared<std::atomic<double>>();
  const auto messenger = std::make_shared<Messenger>([=] {
    Sleep(20);
    *applied = wanted->load();
  });
  p.add({.id = 1, .name = "Value"});
  p.changed = [=](Parameter&, double plain) {
    *wanted = plain;
    messenger->post();
  };
  p.render = [=, &p] { p.out(0) = static_cast<float>(*applied); };
});

const Add hangInMessage("Hang in message", [](Probe& p) {
  p.reach = [messenger = std::make_shared<Messenger>(hang)](Stage stage) {
    if (stage == Stage::activate) messenger->post();
    return true;
  };
});

// The call goes through a volatile pointer, or the optimiser would make a loop of it.
int descend(int depth) {
  int (*volatile again)(int) = descend;
  return again(depth + 1) + 1;
}

const Add overflow("Overflow", [](Probe& p) { p.render = [&p] { p.out(0) = static_cast<float>(descend(0)); }; });

const Add aborts("Abort", [](Probe& p) { p.render = std::abort; });

// Starts a program and leaves it suspended, so that it never ends by itself.
const Add parent("Parent", [](Probe& p) {
  p.reach = [](Stage stage) {
    if (stage != Stage::activate) return true;
    char line[] = "hostname.exe";
    STARTUPINFOA startup{sizeof startup};
    PROCESS_INFORMATION child{};
    return CreateProcessA(nullptr, line, nullptr, nullptr, FALSE, CREATE_SUSPENDED | DETACHED_PROCESS, nullptr, nullptr,
                          &startup, &child) != 0;
  };
});

}  // namespace
}  // namespace trimpot::probes
