// Files and folders, and where our own are kept.
#pragma once

#include <string>

namespace trimpot {

/// A text that changes whenever the file does; empty if there is no such file.
std::string fileIdentity(const std::string& path);
/// The same, but it stays as it is when the file is moved or copied with its times.
std::string sizeAndTime(const std::string& path);

bool pathExists(const std::string& path);
bool isFolder(const std::string& path);
/// Whether two paths name one regular file, be it one that does not exist yet.
bool isSameFile(const std::string& a, const std::string& b);
/// A text that is the same for all such paths, and for no other. It is empty for a device or a pipe.
std::string fileKey(const std::string& path);
/// Absolute, and with links followed, be it to a file that does not exist yet.
std::string resolvedPath(const std::string& path);
/// The same text for two spellings that the file system takes for one: on Windows, in any case.
std::string comparablePath(const std::string& path);

/// Each is empty, or not absolute, if the environment does not name it.
std::string homeFolder();
std::string userDataFolder();
std::string userCacheFolder();
/// The path of a file in the user's cache, its folder made; empty if there is no such place.
std::string cachePath(const std::string& name);

std::string workingFolder();
void setWorkingFolder(const std::string& folder);

/// The program that is running.
std::string ownProgram();
/// The library or program that this code is linked into.
std::string ownLibrary();
/// The `trimpot` command that was built or installed with the library that calls this.
std::string workerProgram();

}  // namespace trimpot
