// The installed plugins. Each module is looked into by a worker of its own, so that one cannot harm another.
#pragma once

#include "client/client.h"
#include "client/scan_cache.h"

namespace trimpot {

using ScanProgress = std::function<void(const ModulePath& module, double fraction)>;

std::vector<Scanned> scanFolders(const std::vector<std::string>& folders, bool rescan, const Launcher& launcher,
                                 const Supervision& supervision, const ScanProgress& progress);

/// A path stays as it is. A name, with an optional `vst3:` or `clap:`, becomes `PATH#ID`: VST3 wins over CLAP, and an
/// earlier folder over a later one. Throws `InputError` with suggestions.
std::string locatePlugin(const std::string& plugin, const Launcher& launcher, const Supervision& supervision);

}  // namespace trimpot
