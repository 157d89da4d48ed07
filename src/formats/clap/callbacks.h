#pragma once

#include <atomic>
#include <map>
#include <thread>

#include "plugin/plugin.h"
#include "sdk/clap.h"
#include "sdk/clap_presets.h"

namespace trimpot::clap {

/// The `clap_host` of one plugin, with the state that its extensions share.
struct Callbacks {
  explicit Callbacks(Plugin& owner);
  Callbacks(const Callbacks&) = delete;
  Callbacks& operator=(const Callbacks&) = delete;

  static Callbacks& of(const clap_host_t* host) { return *static_cast<Callbacks*>(host->host_data); }

  /// The plugin's side of an extension, or null.
  template <class Extension>
  const Extension* extension(const char* id) const {
    return plugin ? static_cast<const Extension*>(plugin->get_extension(plugin, id)) : nullptr;
  }
  void request(unsigned changes) { owner.mailbox().request(changes); }
  bool isMainThread() const { return owner.context().isMainThread(); }
  bool isAudioThread() const { return std::this_thread::get_id() == audioThread && !isMainThread(); }
  /// False, and a note for `check`, unless this is the main thread.
  bool expectMainThread(const char* call) {
    if (isMainThread()) return true;
    owner.mailbox().noteMisplaced(call);
    return false;
  }

  Plugin& owner;
  clap_host_t host;
  const clap_plugin_t* plugin = nullptr;

  /// For `check`: makes each call of `process` in the host's place, and limits each read and write of a state.
  std::function<clap_process_status(const clap_process_t&)> relay;
  std::uint64_t mostBytesAtOnce = UINT64_MAX;

  std::atomic<std::thread::id> audioThread;  ///< The one that last made an audio call, while the plugin is active.
  std::atomic<bool> isActive{false};
  std::atomic<bool> cookiesAreStale{false};
  std::atomic<clap_id> suggestedPage{CLAP_INVALID_ID};

  /// What the editor has asked for, from any thread.
  struct {
    alignas(sizeof(Size)) std::atomic<Size> size;
    std::atomic<bool> open, close, newLimits;
  } gui;

  /// [main] Present while the host has a preset loaded: why the plugin could not.
  std::optional<std::string> presetFailure;

  std::map<clap_id, RunLoop::Registration> timers;
  std::map<int, RunLoop::Registration> descriptors;
  clap_id nextTimer = 0;
};

extern const clap_host_params_t hostParams;
extern const clap_host_gui_t hostGui;
extern const clap_host_timer_support_t hostTimers;
extern const HostPresetLoad hostPresetLoad;
extern const HostPosixFd hostDescriptors;
extern const HostRemoteControls hostRemoteControls;

}  // namespace trimpot::clap
