// A probe with an editor that draws nothing, and traces what its host does with it. Its sizes are multiples of 50.
#include <utility>

#include "probes/clap/base.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

struct WithEditor : ClapProbe {
  std::uint32_t width = 400, height = 200;
  bool exists = false;

  WithEditor() {
    add({.id = 1, .name = "Request", .choices = {"Nothing", "Grow", "Close"}});
    changed = [this](Parameter&, double choice) {
      later([this, choice] {
        const auto& gui = hostExtension<clap_host_gui_t>(CLAP_EXT_GUI);
        if (choice == 1 && exists && gui.request_resize(host, 650, 350)) resize(650, 350);
        if (choice == 2) gui.closed(host, true);
      });
    };
  }

  bool resize(std::uint32_t newWidth, std::uint32_t newHeight) {
    trace("editor_size\twidth=%u\theight=%u", width = newWidth, height = newHeight);
    return isUsable("gui.set_size");
  }

  bool isUsable(const char* call) const {
    return expect(exists && onMainThread(), call, "on the main thread, between create and destroy");
  }

  static WithEditor& of(const clap_plugin_t* plugin) {
    return static_cast<WithEditor&>(*static_cast<ClapProbe*>(plugin->plugin_data));
  }

  const void* extension(const char* id) override {
    static const clap_plugin_gui_t gui{
        .is_api_supported = [](auto, const char* api,
                               bool floats) { return !floats && std::string_view(api) == clap::windowApi; },
        .create = [](auto plugin, auto, bool) { return !std::exchange(of(plugin).exists, true); },
        .destroy =
            [](auto plugin) {
              of(plugin).trace("editor_closes");
              of(plugin).exists = !of(plugin).isUsable("gui.destroy");
            },
        .get_size =
            [](auto plugin, std::uint32_t* width, std::uint32_t* height) {
              *width = of(plugin).width;
              *height = of(plugin).height;
              return of(plugin).isUsable("gui.get_size");
            },
        .can_resize = [](auto plugin) { return of(plugin).isUsable("gui.can_resize"); },
        .adjust_size =
            [](auto, std::uint32_t* width, std::uint32_t* height) {
              *width -= *width % 50;
              *height -= *height % 50;
              return true;
            },
        .set_size = [](auto plugin, auto width, auto height) { return of(plugin).resize(width, height); },
        .set_parent =
            [](auto plugin, const clap_window_t* window) {
              of(plugin).trace("editor_opens\tparent=%lu", window->x11);
              return of(plugin).isUsable("gui.set_parent");
            },
        .show =
            [](auto plugin) {
              if (std::getenv("TRIMPOT_PROBE_EDITOR_CRASHES")) crash();
              return of(plugin).isUsable("gui.show");
            },
        .hide = [](auto plugin) { return of(plugin).isUsable("gui.hide"); }};
    return std::string_view(id) == CLAP_EXT_GUI ? &gui : ClapProbe::extension(id);
  }

  void destroy() override {
    expect(!exists, "destroy", "the editor has been closed");
    ClapProbe::destroy();
  }
};

const Add editor("Editor", create<WithEditor>);

}  // namespace
}  // namespace trimpot::probes
