// Finds modules on disk, without loading any.
#pragma once

#include "plugin/format.h"

namespace trimpot {

/// Where the plugins of these formats are installed: the folders in their path variables, then their standard ones.
std::vector<std::string> pluginFolders(std::span<const PluginFormat* const> formats = pluginFormats());

/// Every module in or below `folders`, each once, but for those of a format that lists itself.
std::vector<ModulePath> modulesIn(const std::vector<std::string>& folders);
/// The same in the folders of the formats that need the search.
std::vector<ModulePath> installedModules();

}  // namespace trimpot
