#include "kit/clap/wrapper.h"

#include <utility>

#include "base/text.h"
#include "kit/clap/extensions.h"
#include "kit/system_timer.h"

namespace trimpot::kit {
namespace {

// CLAP's standard features are lower case with hyphens, and two of them are longer than VST3's words.
std::string featureOf(const std::string& category) {
  auto feature = fold(category);
  std::ranges::replace(feature, ' ', '-');
  return feature == "synth" ? "synthesizer" : feature == "eq" ? "equalizer" : feature;
}

const ClapFactory& factoryOf(const clap_plugin_factory_t* factory) { return *static_cast<const ClapFactory*>(factory); }

}  // namespace

ClapFactory::ClapFactory(const Entry& entry)
    : clap_plugin_factory_t{
          .get_plugin_count = [](const clap_plugin_factory_t*) { return 1U; },
          .get_plugin_descriptor =
              [](const clap_plugin_factory_t* self, std::uint32_t index) {
                return index == 0 ? &factoryOf(self).descriptor : nullptr;
              },
          .create_plugin = [](const clap_plugin_factory_t* self, const clap_host_t* host,
                              const char* id) -> const clap_plugin_t* {
            if (!host || !id || factoryOf(self).entry.descriptor.id != id) return nullptr;
            return &std::make_unique<ClapWrapper>(factoryOf(self), *host).release()->plugin;  // Until `destroy`.
          }},
      entry(entry),
      category(featureOf(entry.descriptor.category)),
      features{entry.isInstrument   ? "instrument"
               : entry.isNoteEffect ? "note-effect"
                                    : "audio-effect",
               category.empty() ? nullptr : category.c_str(), nullptr},
      descriptor{.clap_version = CLAP_VERSION_INIT,
                 .id = entry.descriptor.id.c_str(),
                 .name = entry.descriptor.name.c_str(),
                 .vendor = entry.descriptor.vendor.c_str(),
                 .url = entry.descriptor.url.c_str(),
                 .manual_url = "",
                 .support_url = "",
                 .version = entry.descriptor.version.c_str(),
                 .description = entry.descriptor.description.c_str(),
                 .features = features.data()} {}

ClapWrapper::ClapWrapper(const ClapFactory& factory, const clap_host_t& host)
    : plugin{.desc = &factory.descriptor,
             .plugin_data = this,
             .init = [](const clap_plugin_t* self) { return of(self).init(); },
             .destroy = [](const clap_plugin_t* self) { delete &of(self); },
             .activate = [](const clap_plugin_t* self, double rate, std::uint32_t,
                            std::uint32_t largest) { return of(self).activate(rate, largest); },
             .deactivate = [](const clap_plugin_t* self) { of(self).instance->deactivate(); },
             .start_processing = [](const clap_plugin_t*) { return true; },
             .stop_processing = [](const clap_plugin_t*) {},
             .reset = [](const clap_plugin_t* self) { of(self).instance->engine.reset(); },
             .process = [](const clap_plugin_t* self,
                           const clap_process_t* process) { return of(self).processor->process(*process); },
             .get_extension = [](const clap_plugin_t* self, const char* id) { return clapExtension(of(self), id); },
             .on_main_thread = [](const clap_plugin_t* self) { of(self).instance->idle(); }},
      host(host),
      entry(factory.entry) {}

bool ClapWrapper::init() {
  hostTail_ = hostHas<clap::HostTail>(clap::tailId);
  return guarded(entry, [&] { processor.emplace(instance.emplace(entry, *this)); });
}

bool ClapWrapper::activate(double sampleRate, std::uint32_t largestBlock) {
  if (!instance->activate({sampleRate, largestBlock, offline})) return false;
  const auto* notes = hostHas<clap_host_note_ports_t>(CLAP_EXT_NOTE_PORTS);
  if (notes && instance->buses().sendsNotes)
    processor->sendNotesAsMidi(!(notes->supported_dialects(&host) & CLAP_NOTE_DIALECT_CLAP));
  // This is the one moment at which CLAP lets the latency change.
  const auto* latency = hostHas<clap_host_latency_t>(CLAP_EXT_LATENCY);
  if (latency && std::exchange(knownLatency, instance->latency()) != instance->latency()) latency->changed(&host);
  return true;
}

void ClapWrapper::announce(News news) {
  const auto flagIf = [&](News which, std::uint32_t flag) { return (news & which) ? flag : 0; };
  const auto rescan = flagIf(news::values, CLAP_PARAM_RESCAN_VALUES) |
                      flagIf(news::names, CLAP_PARAM_RESCAN_INFO | CLAP_PARAM_RESCAN_TEXT) |
                      flagIf(news::parameters, CLAP_PARAM_RESCAN_ALL);
  if (const auto* params = hostHas<clap_host_params_t>(CLAP_EXT_PARAMS); params && rescan)
    params->rescan(&host, rescan);
  if (news & (news::buses | news::busNames)) announcePorts(news);
  if (news & news::pages) {
    const auto* remote = hostHas<clap::HostRemoteControls>(clap::remoteControlsId);
    if (!remote) remote = hostHas<clap::HostRemoteControls>(clap::remoteControlsDraftId);
    if (remote) remote->changed(&host);
  }
  if (const auto* state = hostHas<clap_host_state_t>(CLAP_EXT_STATE); state && (news & news::dirty))
    state->mark_dirty(&host);
  if (instance->isActive() && (news & (news::latency | news::parametersDue | news::busesDue)))
    host.request_restart(&host);
}

void ClapWrapper::announcePorts(News news) {
  const auto flag = (news & news::buses) ? CLAP_AUDIO_PORTS_RESCAN_LIST : CLAP_AUDIO_PORTS_RESCAN_NAMES;
  const auto* audio = hostHas<clap_host_audio_ports_t>(CLAP_EXT_AUDIO_PORTS);
  if (audio && audio->is_rescan_flag_supported(&host, flag)) audio->rescan(&host, flag);
  const auto* configs = hostHas<clap::HostPortConfigs>(clap::portConfigsId);
  if (configs && (news & news::buses)) configs->rescan(&host);
  const auto* notes = hostHas<clap_host_note_ports_t>(CLAP_EXT_NOTE_PORTS);
  if (notes && (news & news::buses)) notes->rescan(&host, CLAP_NOTE_PORTS_RESCAN_ALL);
}

void ClapWrapper::send(const Edit& edit) {
  if (!processor) return;
  processor->queue(edit);
  if (!grouping_) publishEdits();
}

void ClapWrapper::group(bool open) {
  grouping_ = open;
  if (!open && processor) publishEdits();
}

void ClapWrapper::publishEdits() {
  processor->publish();
  if (const auto* params = hostHas<clap_host_params_t>(CLAP_EXT_PARAMS)) params->request_flush(&host);
}

bool ClapWrapper::requestEditor() {
  const auto* gui = hostHas<clap_host_gui_t>(CLAP_EXT_GUI);
  return gui && gui->request_show(&host);
}

void ClapWrapper::clear(std::uint32_t id, References which) {
  constexpr std::array flags{CLAP_PARAM_CLEAR_ALL, CLAP_PARAM_CLEAR_AUTOMATIONS, CLAP_PARAM_CLEAR_MODULATIONS};
  const auto* params = hostHas<clap_host_params_t>(CLAP_EXT_PARAMS);
  if (params && processor) params->clear(&host, id, flags[static_cast<std::size_t>(which)]);
}

bool ClapWrapper::openEditor() {
  const auto* timers = hostHas<clap_host_timer_support_t>(CLAP_EXT_TIMER_SUPPORT);
  auto made = editor ? nullptr : EditorWindow::of(*instance);
  if (!made) return false;
  // Hosts on Windows often have no timers to give.
  ownTimer_ = startSystemTimer(EditorWindow::tickMilliseconds, [this] { editor->tick(); });
  if (!ownTimer_ && !(timers && timers->register_timer(&host, EditorWindow::tickMilliseconds, &timer_))) return false;
  editor = std::move(made);
  return true;
}

void ClapWrapper::closeEditor() {
  if (!editor) return;
  if (!std::exchange(ownTimer_, {}))
    hostHas<clap_host_timer_support_t>(CLAP_EXT_TIMER_SUPPORT)->unregister_timer(&host, timer_);
  editor.reset();
}

}  // namespace trimpot::kit
