// Where this operating system keeps plugins, and how it lays out their bundles.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "platform/filesystem.h"

namespace trimpot {

/// The folders that an environment variable lists.
std::vector<std::string> foldersInVariable(const std::string& variable);
/// The user's and the system's folders for the plugins of the format of this name.
std::vector<std::string> standardPluginFolders(const std::string& format);

/// The processor and the system, as bundles name the folder of their binary: "x86_64-linux".
std::string architectureFolder();
/// Of a shared library: ".so".
std::string_view libraryEnding();

/// In order; none if it is no folder.
std::vector<fs::path> entriesOf(const fs::path& folder);
/// In any case. `ending` has its dot, and is in lower case.
bool hasEnding(const fs::path& path, std::string_view ending);
/// The folder with this ending that holds the file at `path`, a few levels up at most; empty if there is none.
fs::path bundleAround(const fs::path& path, std::string_view ending);

/// "Windows" or "Linux": the system that a library is for, or the other one, if a bundle has a binary for it. Else
/// empty.
std::string_view systemOfBuild(const fs::path& module);

}  // namespace trimpot
