// A sample-accurate gain written straight on the CLAP header, with only what the benchmark calls.
#include <algorithm>
#include <atomic>
#include <cmath>

#include "scale.h"
#include "sdk/clap.h"

namespace {

struct Gain {
  clap_plugin_t plugin;
  std::atomic<double> decibels{0};  // The main thread reads it too.
  float factor = 1;
};

Gain& gainOf(const clap_plugin_t* plugin) { return *static_cast<Gain*>(plugin->plugin_data); }

clap_process_status process(const clap_plugin_t* plugin, const clap_process_t* block) {
  auto& gain = gainOf(plugin);
  std::uint32_t now = 0;
  const auto renderTo = [&](std::uint32_t end) {
    if (end <= now) return;
    for (int channel = 0; channel < 2; ++channel) {
      scale(block->audio_inputs[0].data32[channel] + now, block->audio_outputs[0].data32[channel] + now, end - now,
            gain.factor);
    }
    now = end;
  };
  const auto* in = block->in_events;
  for (std::uint32_t i = 0, count = in->size(in); i < count; ++i) {
    const auto* header = in->get(in, i);
    renderTo(std::min(header->time, block->frames_count));
    if (header->space_id != CLAP_CORE_EVENT_SPACE_ID || header->type != CLAP_EVENT_PARAM_VALUE) continue;
    const auto& event = *reinterpret_cast<const clap_event_param_value_t*>(header);
    if (event.param_id != 1) continue;
    const double decibels = std::clamp(event.value, -60.0, 12.0);
    gain.decibels.store(decibels, std::memory_order_relaxed);
    gain.factor = std::exp(static_cast<float>(decibels) * 0.11512925465F);
  }
  renderTo(block->frames_count);
  return CLAP_PROCESS_CONTINUE;
}

constexpr clap_plugin_descriptor_t descriptor{.clap_version = CLAP_VERSION_INIT, .id = "direct", .name = "DirectGain"};

const clap_plugin_t* create(const clap_plugin_factory_t*, const clap_host_t*, const char*) {
  auto* gain = new Gain;
  gain->plugin = {.desc = &descriptor,
                  .plugin_data = gain,
                  .init = [](const clap_plugin_t*) { return true; },
                  .destroy = [](const clap_plugin_t* self) { delete &gainOf(self); },
                  .activate = [](const clap_plugin_t*, double, std::uint32_t, std::uint32_t) { return true; },
                  .deactivate = [](const clap_plugin_t*) {},
                  .process = process,
                  .get_extension = [](const clap_plugin_t*, const char*) -> const void* { return nullptr; }};
  return &gain->plugin;
}

constexpr clap_plugin_factory_t factory{
    .get_plugin_descriptor = [](const clap_plugin_factory_t*, std::uint32_t) { return &descriptor; },
    .create_plugin = create};

}  // namespace

extern "C" CLAP_EXPORT const clap_plugin_entry_t clap_entry{
    .clap_version = CLAP_VERSION_INIT, .get_factory = [](const char*) -> const void* { return &factory; }};
