#include "formats/clap/callbacks.h"

#include <cstdio>
#include <string_view>

#include "base/text.h"

namespace trimpot::clap {
namespace {

template <unsigned changes>
void request(const clap_host_t* host) {
  Callbacks::of(host).request(changes);
}

constexpr clap_host_thread_check_t threadCheck{
    [](const clap_host_t* host) { return Callbacks::of(host).isMainThread(); },
    [](const clap_host_t* host) { return Callbacks::of(host).isAudioThread(); },
};

// Always offered: ZaMaximX2 crashes at shutdown without it.
constexpr clap_host_latency_t latency{[](const clap_host_t* host) {
  Callbacks::of(host).expectMainThread("clap_host_latency.changed off the main thread");
  Callbacks::of(host).request(Change::latency);
}};

// The tail is read when it is needed.
constexpr HostTail tail{request<0>};

constexpr clap_host_state_t state{[](const clap_host_t* host) {
  auto& self = Callbacks::of(host);
  if (self.expectMainThread("clap_host_state.mark_dirty off the main thread")) self.owner.listener.dirtied(true);
}};

constexpr clap_host_audio_ports_t audioPorts{
    [](const clap_host_t*, std::uint32_t) { return true; },
    [](const clap_host_t* host, std::uint32_t flags) {
      Callbacks::of(host).expectMainThread("clap_host_audio_ports.rescan off the main thread");
      Callbacks::of(host).request(Change::buses | (flags == CLAP_AUDIO_PORTS_RESCAN_NAMES ? 0U : Change::restart));
    },
};

constexpr clap_host_note_ports_t notePorts{
    [](const clap_host_t*) -> std::uint32_t {
      return CLAP_NOTE_DIALECT_CLAP | CLAP_NOTE_DIALECT_MIDI | CLAP_NOTE_DIALECT_MIDI_MPE;
    },
    [](const clap_host_t* host, std::uint32_t flags) {
      Callbacks::of(host).expectMainThread("clap_host_note_ports.rescan off the main thread");
      if (flags & CLAP_NOTE_PORTS_RESCAN_ALL) Callbacks::of(host).request(Change::noteInput | Change::restart);
    },
};

constexpr HostLog log{[](const clap_host_t* host, Severity severity, const char* message) {
  if (severity < Severity::warning || !message) return;
  std::fprintf(stderr, "%s: %s\n", printable(Callbacks::of(host).owner.info().name).c_str(),
               printable(message).c_str());
}};

const void* findExtension(const clap_host_t*, const char* id) {
  const std::pair<std::string_view, const void*> offered[] = {
      {CLAP_EXT_THREAD_CHECK, &threadCheck},
      {CLAP_EXT_LATENCY, &latency},
      {tailId, &tail},
      {CLAP_EXT_STATE, &state},
      {CLAP_EXT_AUDIO_PORTS, &audioPorts},
      {CLAP_EXT_NOTE_PORTS, &notePorts},
      {CLAP_EXT_PARAMS, &hostParams},
      {CLAP_EXT_GUI, &hostGui},
      {CLAP_EXT_TIMER_SUPPORT, &hostTimers},
      {posixFdId, &hostDescriptors},
      {logId, &log},
      {presetLoadId, &hostPresetLoad},
      {presetLoadDraftId, &hostPresetLoad},
      {remoteControlsId, &hostRemoteControls},
      {remoteControlsDraftId, &hostRemoteControls},
  };
  for (const auto& [name, extension] : offered) {
    if (id && name == id) return extension;
  }
  return nullptr;
}

}  // namespace

Callbacks::Callbacks(Plugin& owner)
    : owner(owner),
      host{.clap_version = CLAP_VERSION,
           .host_data = this,
           .name = "trimpot",
           .vendor = "trimpot",
           .url = "",
           .version = TRIMPOT_VERSION,
           .get_extension = findExtension,
           .request_restart = clap::request<Change::restart>,
           .request_process = clap::request<Change::flush>,
           .request_callback = clap::request<Change::callback>} {}

}  // namespace trimpot::clap
