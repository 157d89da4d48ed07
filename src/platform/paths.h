// Where plugins and our own files are kept on Linux.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/state.h"

namespace trimpot {

/// A plugin file or bundle.
struct ModulePath {
  std::string path;    ///< Absolute; the bundle, if the binary is in one.
  std::string binary;  ///< Empty if the bundle has none for this machine.
  Format format = Format::vst3;

  /// The file's name without its ending.
  std::string stem() const;
  std::string fileName() const;
};

/// The module at `path`, which may be a bundle or the binary inside one; nothing if its name is not a plugin's.
std::optional<ModulePath> moduleAt(const std::string& path);

/// `VST3_PATH`, `CLAP_PATH` and the formats' standard folders, in the order in which they are searched.
std::vector<std::string> pluginFolders();

/// Every module in or below `folders`, each once.
std::vector<ModulePath> modulesIn(const std::vector<std::string>& folders);

/// A text that changes whenever the file does; empty if there is no such file.
std::string fileIdentity(const std::string& path);

bool pathExists(const std::string& path);
bool isFolder(const std::string& path);
/// Whether two paths name one regular file, be it one that does not exist yet.
bool isSameFile(const std::string& a, const std::string& b);

/// The path of a file in the user's cache, its folder made; empty if there is no such place.
std::string cachePath(const std::string& name);

std::string workingFolder();
void setWorkingFolder(const std::string& folder);

/// The `trimpot` command that was built or installed with the library that calls this.
std::string workerProgram();

}  // namespace trimpot
