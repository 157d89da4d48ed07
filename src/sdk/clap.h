// The CLAP interfaces that trimpot uses, on either side. Debian 12 has only a subset of the 1.1.1 headers, so the
// extensions that it lacks are declared here from the ABI's layout, under names that cannot clash with upstream's.
#pragma once

#include <clap/entry.h>
#include <clap/ext/audio-ports.h>
#include <clap/ext/gui.h>
#include <clap/ext/latency.h>
#include <clap/ext/note-ports.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/ext/thread-check.h>
#include <clap/ext/timer-support.h>
#if __has_include(<clap/factory/plugin-factory.h>)
#include <clap/factory/plugin-factory.h>
#else
#include <clap/plugin-factory.h>
#endif

#include <cstdint>

namespace trimpot::clap {

/// The kind of window that an editor is embedded in.
#if defined(_WIN32)
constexpr const char* windowApi = "win32";
#elif defined(__linux__)
constexpr const char* windowApi = "x11";
#endif

constexpr std::uint32_t paramIsEnum = 1U << 16;

constexpr const char* tailId = "clap.tail";
struct PluginTail {
  std::uint32_t (*get)(const clap_plugin_t*);  ///< [main or audio] INT32_MAX and up is endless.
};
struct HostTail {
  void (*changed)(const clap_host_t*);  ///< [audio]
};

constexpr const char* renderId = "clap.render";
enum class RenderMode : std::int32_t { realtime, offline };
struct PluginRender {
  bool (*needsRealtime)(const clap_plugin_t*);    ///< [main]
  bool (*set)(const clap_plugin_t*, RenderMode);  ///< [main]
};

constexpr const char* portConfigsId = "clap.audio-ports-config";
struct PortConfig {
  clap_id id;
  char name[CLAP_NAME_SIZE];
  std::uint32_t inputPorts, outputPorts;
  bool hasMainInput;
  std::uint32_t mainInputChannels;
  const char* mainInputType;
  bool hasMainOutput;
  std::uint32_t mainOutputChannels;
  const char* mainOutputType;
};
struct PluginPortConfigs {
  std::uint32_t (*count)(const clap_plugin_t*);                         ///< [main]
  bool (*get)(const clap_plugin_t*, std::uint32_t index, PortConfig*);  ///< [main]
  bool (*select)(const clap_plugin_t*, clap_id);                        ///< [main, inactive]
};
struct HostPortConfigs {
  void (*rescan)(const clap_host_t*);  ///< [main]
};

constexpr const char* configurablePortsId = "clap.configurable-audio-ports/1";
struct PortRequest {
  bool isInput;
  std::uint32_t index, channels;
  const char* type;
  const void* details;
};
struct PluginConfigurablePorts {
  bool (*canApply)(const clap_plugin_t*, const PortRequest*, std::uint32_t count);  ///< [main, inactive]
  bool (*apply)(const clap_plugin_t*, const PortRequest*, std::uint32_t count);     ///< [main, inactive]
};

constexpr const char* portActivationId = "clap.audio-ports-activation/2";
struct PluginPortActivation {
  bool (*worksWhileActive)(const clap_plugin_t*);  ///< [main]
  /// [main, inactive]
  bool (*set)(const clap_plugin_t*, bool isInput, std::uint32_t index, bool isActive, std::uint32_t sampleBits);
};

constexpr const char* logId = "clap.log";
enum class Severity : std::int32_t { debug, info, warning, error, fatal, hostMisbehaving, pluginMisbehaving };
struct HostLog {
  void (*log)(const clap_host_t*, Severity, const char* message);  ///< [any thread]
};

constexpr const char* posixFdId = "clap.posix-fd-support";
constexpr std::uint32_t fdRead = 1, fdWrite = 2, fdError = 4;
struct PluginPosixFd {
  void (*onFd)(const clap_plugin_t*, int fd, std::uint32_t flags);  ///< [main]
};
struct HostPosixFd {
  bool (*add)(const clap_host_t*, int fd, std::uint32_t flags);     ///< [main]
  bool (*modify)(const clap_host_t*, int fd, std::uint32_t flags);  ///< [main]
  bool (*remove)(const clap_host_t*, int fd);                       ///< [main]
};

constexpr const char* remoteControlsId = "clap.remote-controls/2";
constexpr const char* remoteControlsDraftId = "clap.remote-controls.draft/2";
struct RemoteControlsPage {
  char section[CLAP_NAME_SIZE];
  clap_id id;
  char name[CLAP_NAME_SIZE];
  clap_id parameters[8];  ///< `CLAP_INVALID_ID` leaves a gap.
  bool belongsToPreset;
};
struct PluginRemoteControls {
  std::uint32_t (*count)(const clap_plugin_t*);                                 ///< [main]
  bool (*get)(const clap_plugin_t*, std::uint32_t index, RemoteControlsPage*);  ///< [main]
};
struct HostRemoteControls {
  void (*changed)(const clap_host_t*);                    ///< [main]
  void (*suggestPage)(const clap_host_t*, clap_id page);  ///< [main]
};

constexpr const char* indicationId = "clap.param-indication/4";
constexpr const char* indicationDraftId = "clap.param-indication.draft/4";
struct Color {
  std::uint8_t alpha, red, green, blue;
};
struct PluginIndication {
  /// [main] The last three may be null.
  void (*setMapping)(const clap_plugin_t*, clap_id, bool isMapped, const Color*, const char* label,
                     const char* description);
  void (*setAutomation)(const clap_plugin_t*, clap_id, std::uint32_t state, const Color*);  ///< [main]
};

}  // namespace trimpot::clap
