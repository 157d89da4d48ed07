// Finds modules on disk, without loading any.
#pragma once

#include "plugin/format.h"

namespace trimpot {

/// Where the plugins of these formats are installed: the folders in their path variables, then their standard ones.
std::vector<std::string> pluginFolders(std::span<const PluginFormat* const> formats = pluginFormats());

/// Every module in or below `folders`, each once.
std::vector<ModulePath> modulesIn(const std::vector<std::string>& folders);

}  // namespace trimpot
