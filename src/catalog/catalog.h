// The installed plugins.
#pragma once

#include <functional>

#include "plugin/format.h"

namespace trimpot {

/// Loads the module at a path and gives its plugins, somewhere where a crash does no harm.
using ListModule = std::function<std::vector<PluginInfo>(const std::string& path)>;
using ScanProgress = std::function<void(const ModulePath& module, double fraction)>;

/// The modules in or below `folders`; without any, the installed ones. `rescan` ignores the cache.
std::vector<Scanned> scanFolders(const std::vector<std::string>& folders, bool rescan, const ListModule& list,
                                 const ScanProgress& progress);

/// A path stays as it is. A name or an id, with an optional prefix such as `vst3:`, becomes `PATH#ID`: an earlier
/// format of the registry wins over a later one, and then an earlier folder. Throws `InputError` with suggestions.
std::string locatePlugin(const std::string& plugin, const ListModule& list);

}  // namespace trimpot
