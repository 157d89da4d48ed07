#include "formats/clap/editor.h"

namespace trimpot::clap {
namespace {

bool requestResize(const clap_host_t* host, std::uint32_t width, std::uint32_t height) {
  constexpr std::uint32_t largest = 32767;
  if (width == 0 || height == 0 || width > largest || height > largest) return false;
  Callbacks::of(host).gui.size = Size{static_cast<int>(width), static_cast<int>(height)};
  return true;
}

class Gui final : public Editor {
 public:
  Gui(Callbacks& callbacks, const clap_plugin_gui_t& gui, bool floats)
      : callbacks_(callbacks), plugin_(callbacks.plugin), gui_(gui), floats_(floats) {
    callbacks_.gui.close = false;
  }

  ~Gui() override {
    const auto guard = callbacks_.owner.busy("closing its editor");
    if (isShown_) gui_.hide(plugin_);
    gui_.destroy(plugin_);
  }

  bool floats() const override { return floats_; }

  bool show(std::uint32_t parent) override {
    const auto guard = callbacks_.owner.busy("opening its editor");
    // An X11 id and an HWND lie alike in the union.
    const clap_window_t window{.api = windowApi, .ptr = reinterpret_cast<void*>(std::uintptr_t{parent})};  // NOLINT
    if (floats_) {
      gui_.suggest_title(plugin_, callbacks_.owner.info().name.c_str());
    } else if (!gui_.set_parent(plugin_, &window)) {
      return false;
    }
    // Plugins that show as soon as they have a parent often leave this call unimplemented.
    return isShown_ = gui_.show(plugin_) || !floats_;
  }

  Size size() override {
    const auto guard = callbacks_.owner.busy("sizing its editor");
    std::uint32_t width = 0, height = 0;
    gui_.get_size(plugin_, &width, &height);
    return {static_cast<int>(width), static_cast<int>(height)};
  }

  bool isResizable() override {
    const auto guard = callbacks_.owner.busy("sizing its editor");
    return gui_.can_resize(plugin_);
  }

  Size resize(Size wanted) override {
    const auto guard = callbacks_.owner.busy("sizing its editor");
    auto width = static_cast<std::uint32_t>(wanted.width), height = static_cast<std::uint32_t>(wanted.height);
    if (!gui_.adjust_size(plugin_, &width, &height) || !gui_.set_size(plugin_, width, height)) return size();
    return {static_cast<int>(width), static_cast<int>(height)};
  }

  Requests takeRequests() override {
    auto& asked = callbacks_.gui;
    Requests requests{.close = asked.close.exchange(false)};
    if (asked.newLimits.exchange(false) && !floats_) requests.size = size();
    if (const Size wanted = asked.size.exchange({}); wanted.width > 0) requests.size = wanted;
    return requests;
  }

 private:
  Callbacks& callbacks_;
  const clap_plugin_t* plugin_;
  const clap_plugin_gui_t& gui_;
  bool floats_;
  bool isShown_ = false;
};

}  // namespace

const clap_host_gui_t hostGui{
    .resize_hints_changed = [](const clap_host_t* host) { Callbacks::of(host).gui.newLimits = true; },
    .request_resize = requestResize,
    .request_show = [](const clap_host_t* host) { return Callbacks::of(host).gui.open = true; },
    .request_hide = [](const clap_host_t* host) { return Callbacks::of(host).gui.close = true; },
    .closed = [](const clap_host_t* host, bool) { Callbacks::of(host).gui.close = true; },
};

std::unique_ptr<Editor> createEditor(Callbacks& callbacks) {
  const auto guard = callbacks.owner.busy("opening its editor");
  const auto* gui = callbacks.extension<clap_plugin_gui_t>(CLAP_EXT_GUI);
  for (const bool floats : {false, true}) {
    if (gui && gui->is_api_supported(callbacks.plugin, windowApi, floats) &&
        gui->create(callbacks.plugin, windowApi, floats)) {
      return std::make_unique<Gui>(callbacks, *gui, floats);
    }
  }
  return nullptr;
}

}  // namespace trimpot::clap
