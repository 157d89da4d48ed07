// CLAP's preset loading and discovery, which Debian 12's headers lack. Declared from the ABI's layout, as in clap.h.
#pragma once

#include "sdk/clap.h"

namespace trimpot::clap {

enum class PresetPlace : std::uint32_t { file, plugin };
constexpr std::uint32_t isFactoryContent = 1;  ///< A flag of a location or a preset.

constexpr const char* presetLoadId = "clap.preset-load/2";
constexpr const char* presetLoadDraftId = "clap.preset-load.draft/2";
struct PluginPresetLoad {
  /// [main] `location` is null for a preset inside the plugin, and `key` for a file that holds only one.
  bool (*load)(const clap_plugin_t*, PresetPlace, const char* location, const char* key);
};
struct HostPresetLoad {
  /// [main]
  void (*failed)(const clap_host_t*, PresetPlace, const char* location, const char* key, std::int32_t systemError,
                 const char* message);
  void (*loaded)(const clap_host_t*, PresetPlace, const char* location, const char* key);  ///< [main]
};

struct AnyPluginId {
  const char *abi, *id;
};

/// The host's, for the presets at one location. All after `begin` is about the preset that it began.
struct PresetReceiver {
  void* data;
  void (*failed)(const PresetReceiver*, std::int32_t systemError, const char* message);
  bool (*begin)(const PresetReceiver*, const char* name, const char* key);
  void (*addPlugin)(const PresetReceiver*, const AnyPluginId*);
  void (*setSoundPack)(const PresetReceiver*, const char*);
  void (*setFlags)(const PresetReceiver*, std::uint32_t);
  void (*addCreator)(const PresetReceiver*, const char*);
  void (*setDescription)(const PresetReceiver*, const char*);
  void (*setTimes)(const PresetReceiver*, std::uint64_t created, std::uint64_t changed);
  void (*addFeature)(const PresetReceiver*, const char*);
  void (*addExtra)(const PresetReceiver*, const char* key, const char* value);
};

struct PresetFileType {
  const char *name, *description;
  const char* extension;  ///< Without its dot. Null or empty matches every file.
};
struct PresetLocation {
  std::uint32_t flags;
  const char* name;
  PresetPlace place;
  const char* path;  ///< A file or a folder.
};

/// The host's, for what a provider declares as it starts.
struct PresetIndexer {
  clap_version_t clapVersion;
  const char *name, *vendor, *url, *version;
  void* data;
  bool (*declareFileType)(const PresetIndexer*, const PresetFileType*);
  bool (*declareLocation)(const PresetIndexer*, const PresetLocation*);
  bool (*declareSoundPack)(const PresetIndexer*, const void*);
  const void* (*extension)(const PresetIndexer*, const char* id);
};

struct PresetProviderInfo {
  clap_version_t clapVersion;
  const char *id, *name, *vendor;
};
struct PresetProvider {
  const PresetProviderInfo* info;
  void* data;
  bool (*init)(const PresetProvider*);
  void (*destroy)(const PresetProvider*);
  bool (*describe)(const PresetProvider*, PresetPlace, const char* location, const PresetReceiver*);
  const void* (*extension)(const PresetProvider*, const char* id);
};

constexpr const char* presetFactoryId = "clap.preset-discovery-factory/2";
constexpr const char* presetFactoryDraftId = "clap.preset-discovery-factory/draft-2";
struct PresetFactory {
  std::uint32_t (*count)(const PresetFactory*);
  const PresetProviderInfo* (*info)(const PresetFactory*, std::uint32_t index);
  const PresetProvider* (*create)(const PresetFactory*, const PresetIndexer*, const char* id);
};

}  // namespace trimpot::clap
