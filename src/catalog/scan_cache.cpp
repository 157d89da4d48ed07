#include "catalog/scan_cache.h"

#include <nlohmann/json.hpp>

#include "base/input_limits.h"
#include "io/input_file.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "trimpot/error.h"

namespace trimpot {

// NOLINTBEGIN(misc-use-internal-linkage)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PluginInfo, path, format, id, name, vendor, version, category)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Scanned, path, plugins, error)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ScanCache::Entry, identity, scanned)
// NOLINTEND(misc-use-internal-linkage)

namespace {

using Entries = std::map<std::string, ScanCache::Entry>;

// As CBOR, which takes paths that are not UTF-8.
Entries read(const std::string& path) {
  try {
    return nlohmann::json::from_cbor(readWholeFile(path, 64 * limits::megabyte, "a cache")).get<Entries>();
  } catch (const std::exception&) {
    return {};
  }
}

}  // namespace

ScanCache::ScanCache(const std::string& name)
    : path_(cachePath(name)), entries_(pathExists(path_) ? read(path_) : Entries()) {}

std::optional<Scanned> ScanCache::find(const ModulePath& module) const {
  const auto entry = entries_.find(module.path);
  if (entry == entries_.end() || entry->second.identity != module.format->identityOf(module)) return {};
  return entry->second.scanned;
}

void ScanCache::add(const ModulePath& module, const Scanned& scanned) {
  entries_[module.path] = added_[module.path] = {module.format->identityOf(module), scanned};
}

void ScanCache::save() {
  if (added_.empty() || path_.empty()) return;
  Entries all = std::exchange(added_, {});
  all.merge(read(path_));
  std::erase_if(all, [](const auto& entry) { return !pathExists(entry.first); });
  std::string bytes;
  nlohmann::json::to_cbor(all, bytes);
  try {
    OutputFile file(path_);
    file.write(bytes);
    file.commit();
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the next run scans again.
  }
}

}  // namespace trimpot
