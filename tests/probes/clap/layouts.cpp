// A probe that lists port configurations.
#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

// Passes its input on, as stereo at first, or as mono or 5.1.
struct ListedWidths : ClapProbe {
  static constexpr std::array<std::uint32_t, 3> widths{2, 1, 6};

  ListedWidths() {
    render = [this] { outputs[0].frame = inputs[0].frame; };
  }

  const void* extension(const char* id) override {
    static const clap::PluginPortConfigs configs{
        [](const clap_plugin_t*) { return static_cast<std::uint32_t>(widths.size()); },
        [](const clap_plugin_t*, std::uint32_t index, clap::PortConfig* config) {
          const auto width = widths.at(index);
          *config = {width, "", 1, 1, true, width, nullptr, true, width, nullptr};
          return true;
        },
        [](const clap_plugin_t* plugin, clap_id width) {
          return static_cast<ListedWidths*>(static_cast<ClapProbe*>(plugin->plugin_data))->select(width);
        }};
    return std::string_view(id) == clap::portConfigsId ? &configs : ClapProbe::extension(id);
  }

  bool select(clap_id width) {
    expectMainThread("audio_ports_config.select");
    inputs[0].channels = outputs[0].channels = static_cast<int>(width);
    return expect(!active_, "audio_ports_config.select", "only while inactive");
  }
};

const Add listedWidths("Listed Widths", create<ListedWidths>);

}  // namespace
}  // namespace trimpot::probes
