#pragma once

#include <map>
#include <memory>

#include "hosting/habit_book.h"
#include "plugin/plugin.h"

namespace trimpot {

/// Loads plugins into this process. Each module is started once, and lasts as long as the host, which must outlive
/// its plugins. The thread that makes it is the main thread.
class Host {
 public:
  Host(Vitals& vitals, Warn warn)
      : context_{vitals,
                 [this, warn = std::move(warn)](const Diagnostic& warning) { warn(context_.placed(warning)); }} {}

  std::vector<PluginInfo> pluginsIn(const std::string& path);
  /// `location` is `PATH`, or `PATH#NAME` or `PATH#ID` for a module of several.
  std::unique_ptr<Plugin> load(const std::string& location);

  /// The part of `load` that makes no instance.
  void preload(const std::string& location, bool withPrograms);
  /// Whether the file has changed since it was loaded. Only a new process would load the new one.
  bool isOutdated(const std::string& location) const;

  HostContext& context() { return context_; }
  HabitBook& habits() { return habits_; }

 private:
  struct Entry {
    std::unique_ptr<Module> module;
    std::optional<std::vector<PluginInfo>> plugins;
    std::string identity;
  };
  struct Found {
    Entry* entry;
    std::string binary;
    PluginInfo plugin;
    bool isAbsolute = false;
  };
  Entry& open(const std::string& path);
  Found find(const std::string& location);
  const Found& recall(const std::string& location);

  HostContext context_;
  HabitBook habits_;
  std::map<std::string, Entry> modules_;
  std::map<std::string, Found> found_;  // By location. Finding a light plugin takes as long as making it.
  const Found* lastLoaded_ = nullptr;
};

/// The path and what follows the `#`; nothing if no part of `location` is a path that exists.
std::optional<std::pair<std::string, std::string>> splitLocation(const std::string& location);

/// Those of `plugins` that have this id or name.
std::vector<PluginInfo> pluginsNamed(std::span<const PluginInfo> plugins, std::string_view name);

}  // namespace trimpot
