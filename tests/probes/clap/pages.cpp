// A probe with remote controls and parameter indication, under their draft ids.
#include <algorithm>
#include <cstdio>

#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

struct Pages : ClapProbe {
  static constexpr clap_id request = 3, firstPageId = 70;
  bool isRenamed = false;

  static Pages& of(const clap_plugin_t* plugin) {
    return static_cast<Pages&>(*static_cast<ClapProbe*>(plugin->plugin_data));
  }

  Pages() {
    add({.id = 1, .name = "First"});
    add({.id = 2, .name = "Second", .choices = {"Off", "On"}});
    add({.id = request, .name = "Request", .choices = {"Nothing", "Suggest", "Rename"}});
    changed = [this](Parameter& parameter, double choice) {
      if (parameter.id != request || choice == 0) return;
      later([this, choice] {
        const auto& controls = hostExtension<clap::HostRemoteControls>(clap::remoteControlsId);
        isRenamed = isRenamed || choice == 2;
        choice == 1 ? controls.suggestPage(host, firstPageId + 1) : controls.changed(host);
      });
    };
  }

  bool page(std::uint32_t index, clap::RemoteControlsPage& page) const {
    expectMainThread("remote_controls.get");
    page.id = firstPageId + index;
    std::snprintf(page.section, sizeof page.section, "Sound");
    std::snprintf(page.name, sizeof page.name, "%s", index > 0 ? "More" : isRenamed ? "Renamed" : "Front");
    std::ranges::fill(page.parameters, CLAP_INVALID_ID);
    page.parameters[0] = index == 0 ? 1 : request;
    page.parameters[2] = index == 0 ? 2 : 99;  // No parameter has the second of these.
    return true;
  }

  const void* extension(const char* id) override {
    static const clap::PluginRemoteControls controls{
        [](const clap_plugin_t*) { return 2U; },
        [](const clap_plugin_t* plugin, std::uint32_t index, clap::RemoteControlsPage* page) {
          return of(plugin).page(index, *page);
        }};
    static const clap::PluginIndication indication{
        [](const clap_plugin_t* plugin, clap_id id, bool isMapped, const clap::Color*, const char* label, const char*) {
          of(plugin).expectMainThread("set_mapping");
          of(plugin).trace("set_mapping\tid=%u\tlabel=%s", id, isMapped ? label : "none");
        },
        [](const clap_plugin_t* plugin, clap_id id, std::uint32_t state, const clap::Color*) {
          of(plugin).expectMainThread("set_automation");
          of(plugin).trace("set_automation\tid=%u\tstate=%u", id, state);
        }};
    if (std::string_view(id) == clap::remoteControlsDraftId) return &controls;
    return std::string_view(id) == clap::indicationDraftId ? &indication : ClapProbe::extension(id);
  }
};

const Add pages("Pages", create<Pages>);

}  // namespace
}  // namespace trimpot::probes
