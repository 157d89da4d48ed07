#pragma once

#include <map>

#include "model/ports.h"
#include "platform/paths.h"

namespace trimpot {

/// What was found in one module.
struct Scanned {
  std::string path;
  std::vector<PluginInfo> plugins;
  std::string error;  ///< Why it could not be looked into.
};

/// Remembers modules for as long as their binaries do not change. A cache that cannot be read or written is only slow.
class ScanCache {
 public:
  ScanCache();

  std::optional<Scanned> find(const ModulePath& module) const;
  void add(const ModulePath& module, const Scanned& scanned);
  /// Keeps what other runs have saved in the meantime.
  void save();

  struct Entry {
    std::string identity;
    Scanned scanned;
  };

 private:
  std::string path_;
  std::map<std::string, Entry> entries_, added_;
};

}  // namespace trimpot
