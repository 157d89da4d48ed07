#pragma once

#include <map>

#include "plugin/format.h"

namespace trimpot {

/// Remembers modules for as long as their binaries do not change. A cache that cannot be read or written is only slow.
class ScanCache {
 public:
  /// `name` is that of its file.
  explicit ScanCache(const std::string& name);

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
