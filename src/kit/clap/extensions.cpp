#include "kit/clap/extensions.h"

#include "model/layout.h"

namespace trimpot::kit {
namespace {

clap_param_info_flags flagsOf(const Slot& slot) {
  constexpr uint32_t valuePerVoice = CLAP_PARAM_IS_AUTOMATABLE_PER_NOTE_ID | CLAP_PARAM_IS_AUTOMATABLE_PER_KEY |
                                     CLAP_PARAM_IS_AUTOMATABLE_PER_CHANNEL | CLAP_PARAM_IS_AUTOMATABLE_PER_PORT;
  constexpr uint32_t offsetPerVoice = CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID | CLAP_PARAM_IS_MODULATABLE_PER_KEY |
                                      CLAP_PARAM_IS_MODULATABLE_PER_CHANNEL | CLAP_PARAM_IS_MODULATABLE_PER_PORT;
  const auto when = [](bool condition, uint32_t flag) { return condition ? flag : 0; };
  return when(slot.scale.steps() > 0, CLAP_PARAM_IS_STEPPED) | when(slot.isList(), clap::paramIsEnum) |
         when(slot.scale.isPeriodic(), CLAP_PARAM_IS_PERIODIC) | when(slot.info.hidden, CLAP_PARAM_IS_HIDDEN) |
         when(slot.isMeter(), CLAP_PARAM_IS_READONLY) | when(slot.kind == Slot::Kind::bypass, CLAP_PARAM_IS_BYPASS) |
         when(slot.isAutomatable(), CLAP_PARAM_IS_AUTOMATABLE) | when(slot.modulatable, CLAP_PARAM_IS_MODULATABLE) |
         when(slot.info.perVoice, valuePerVoice) | when(slot.info.perVoice && slot.modulatable, offsetPerVoice) |
         when(slot.info.requiresProcess, CLAP_PARAM_REQUIRES_PROCESS);
}

constexpr clap_plugin_params_t params{
    .count = [](Self self) -> uint32_t { return instanceOf(self).registry.all().size(); },
    .get_info =
        [](Self self, uint32_t index, clap_param_info_t* info) {
          const auto& all = instanceOf(self).registry.all();
          if (index >= all.size()) return false;
          auto& slot = *all[index];
          *info = {slot.info.id, flagsOf(slot), &slot, {}, {}, slot.scale.low(), slot.scale.high(), slot.initial};
          copyText(slot.info.name, info->name);
          copyText(slot.info.group, info->module);
          return true;
        },
    .get_value =
        [](Self self, clap_id id, double* value) {
          const auto* slot = instanceOf(self).registry.find(id);
          if (slot) *value = slot->position();
          return slot != nullptr;
        },
    .value_to_text =
        [](Self self, clap_id id, double value, char* text, uint32_t size) {
          const auto* slot = instanceOf(self).registry.find(id);
          return slot && guarded(instanceOf(self).entry,
                                 [&] { copyText(slot->toText(slot->scale.confine(value)), {text, size}); });
        },
    .text_to_value =
        [](Self self, clap_id id, const char* text, double* value) {
          const auto* slot = instanceOf(self).registry.find(id);
          std::optional<double> position;
          if (slot) guarded(instanceOf(self).entry, [&] { position = slot->fromText(text); });
          if (position) *value = *position;
          return position.has_value();
        },
    .flush = [](Self self, const clap_input_events_t* in,
                const clap_output_events_t* out) { wrapperOf(self).processor->flush(in, out); },
};

constexpr clap_plugin_state_t state{
    .save =
        [](Self self, const clap_ostream_t* stream) {
          return instanceOf(self).save(
              [&](const char* bytes, std::size_t size) { return stream->write(stream, bytes, size); });
        },
    .load =
        [](Self self, const clap_istream_t* stream) {
          return instanceOf(self).load(
              [&](char* bytes, std::size_t size) { return stream->read(stream, bytes, size); });
        },
};

constexpr clap_plugin_latency_t latency{
    .get = [](Self self) { return wrapperOf(self).knownLatency = instanceOf(self).latency(); }};

constexpr clap::PluginTail tail{.get = [](Self self) { return instanceOf(self).tail(); }};

constexpr clap::PluginRender render{
    .needsRealtime = [](Self self) { return instanceOf(self).plugin().needsRealtime(); },
    .set =
        [](Self self, clap::RenderMode mode) {
          const bool offline = mode == clap::RenderMode::offline;
          if (offline && instanceOf(self).plugin().needsRealtime()) return false;
          wrapperOf(self).offline = offline;
          return true;
        },
};

// A CLAP control has no layers, so it gets the cell's first parameter that can be moved, or else its first of any.
clap_id parameterOf(const Cell& cell) {
  clap_id shown = CLAP_INVALID_ID;
  for (const auto& layer : cell.layers) {
    if (!layer.parameter) continue;
    if (layer.type != LayerType::led && layer.type != LayerType::display) return *layer.parameter;
    if (shown == CLAP_INVALID_ID) shown = *layer.parameter;
  }
  return shown;
}

std::vector<Page> remotePages(Self self) {
  auto pages = paginate(instanceOf(self).pages(), std::size(clap::RemoteControlsPage{}.parameters));
  std::erase_if(pages, [](const Page& page) {
    return std::ranges::all_of(page.cells, [](const Cell& cell) { return parameterOf(cell) == CLAP_INVALID_ID; });
  });
  return pages;
}

constexpr clap::PluginRemoteControls remoteControls{
    .count = [](Self self) -> uint32_t { return remotePages(self).size(); },
    .get =
        [](Self self, uint32_t index, clap::RemoteControlsPage* out) {
          const auto pages = remotePages(self);
          if (index >= pages.size()) return false;
          const auto& page = pages[index];
          *out = {.id = static_cast<clap_id>(stableId(page.name))};
          copyText(page.section, out->section);
          copyText(page.name, out->name);
          std::ranges::fill(out->parameters, CLAP_INVALID_ID);
          std::ranges::transform(page.cells, out->parameters, parameterOf);
          return true;
        },
};

bool isEmbedded(Self, const char* api, bool floating) {
  return !floating && api && std::string_view(api) == clap::windowApi;
}

bool editorSize(Self self, uint32_t* width, uint32_t* height) {
  const auto& editor = wrapperOf(self).editor;
  if (!editor) return false;
  *width = editor->width();
  *height = editor->height();
  return true;
}

bool showEditor(Self self, bool visible) {
  auto& editor = wrapperOf(self).editor;
  return editor && editor->show(visible);
}

constexpr clap_plugin_gui_t gui{
    .is_api_supported = isEmbedded,
    .get_preferred_api =
        [](Self, const char** api, bool* floating) {
          *api = clap::windowApi;
          *floating = false;
          return true;
        },
    .create = [](Self self, const char* api,
                 bool floating) { return isEmbedded(self, api, floating) && wrapperOf(self).openEditor(); },
    .destroy = [](Self self) { wrapperOf(self).closeEditor(); },
    .set_scale = [](Self self,
                    double scale) { return wrapperOf(self).editor && wrapperOf(self).editor->setScale(scale); },
    .get_size = editorSize,
    .can_resize = [](Self) { return false; },
    .get_resize_hints = [](Self, clap_gui_resize_hints_t*) { return false; },
    .adjust_size = editorSize,
    .set_size =
        [](Self self, uint32_t width, uint32_t height) {
          uint32_t ownWidth = 0, ownHeight = 0;
          return editorSize(self, &ownWidth, &ownHeight) && width == ownWidth && height == ownHeight;
        },
    .set_parent =
        [](Self self, const clap_window_t* window) {
          // An HWND lies in the same place, and has no more bits that count.
          return wrapperOf(self).editor && wrapperOf(self).editor->attach(window->x11);
        },
    .set_transient = [](Self, const clap_window_t*) { return false; },
    .suggest_title = [](Self, const char*) {},
    .show = [](Self self) { return showEditor(self, true); },
    .hide = [](Self self) { return showEditor(self, false); },
};

constexpr clap_plugin_timer_support_t timers{.on_timer = [](Self self, clap_id) {
  if (auto& editor = wrapperOf(self).editor) editor->tick();
}};

}  // namespace

const void* clapExtension(const ClapWrapper& wrapper, std::string_view id) {
  if (id == CLAP_EXT_GUI || id == CLAP_EXT_TIMER_SUPPORT) {
    if (!wrapper.entry.createEditor) return nullptr;
  } else if (id == clap::presetLoadId || id == clap::presetLoadDraftId) {
    return wrapper.instance && wrapper.instance->registry.program() ? &clapPresetLoad : nullptr;
  }
  const std::pair<const char*, const void*> tables[] = {
      {CLAP_EXT_PARAMS, &params},
      {CLAP_EXT_STATE, &state},
      {CLAP_EXT_AUDIO_PORTS, &clapAudioPorts},
      {clap::portConfigsId, &clapPortConfigs},
      {clap::configurablePortsId, &clapConfigurablePorts},
      {clap::portActivationId, &clapPortActivation},
      {CLAP_EXT_NOTE_PORTS, &clapNotePorts},
      {CLAP_EXT_LATENCY, &latency},
      {CLAP_EXT_GUI, &gui},
      {CLAP_EXT_TIMER_SUPPORT, &timers},
      {clap::tailId, &tail},
      {clap::renderId, &render},
      {clap::remoteControlsId, &remoteControls},
      {clap::remoteControlsDraftId, &remoteControls},
  };
  for (const auto& [name, table] : tables) {
    if (id == name) return table;
  }
  return nullptr;
}

}  // namespace trimpot::kit
