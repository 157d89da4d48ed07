#include "platform/paths.h"

#include "platform/filesystem.h"
#include "platform/process.h"
#include "platform/system.h"

namespace trimpot {

bool pathExists(const std::string& path) {
  std::error_code error;
  return fs::exists(path, error);
}

bool isFolder(const std::string& path) {
  std::error_code error;
  return fs::is_directory(path, error);
}

bool isSameFile(const std::string& a, const std::string& b) { return !fileKey(a).empty() && fileKey(a) == fileKey(b); }

std::string cachePath(const std::string& name) {
  const fs::path folder = userCacheFolder();
  if (!folder.is_absolute()) return {};
  std::error_code error;
  const fs::path path = folder / "trimpot" / name;
  fs::create_directories(path.parent_path(), error);
  return error ? fs::path() : path;
}

std::string workingFolder() {
  std::error_code error;
  return fs::current_path(error);
}

void setWorkingFolder(const std::string& folder) {
  std::error_code error;
  fs::current_path(folder, error);
}

std::string workerProgram() {
  if (auto named = environmentVariable("TRIMPOT_WORKER"); !named.empty()) return named;
  const auto folder = fs::path(ownLibrary()).parent_path();
  const auto name = "trimpot" + std::string(programEnding);
  for (const char* place : {"bin", "../bin", "../../bin"}) {
    if (pathExists(folder / place / name)) return (folder / place / name).lexically_normal();
  }
  return folder.parent_path() / "bin" / name;
}

}  // namespace trimpot
