#include "platform/paths.h"

#include <dlfcn.h>
#include <sys/stat.h>

#include "base/fail.h"
#include "platform/filesystem.h"
#include "platform/process.h"

namespace trimpot {

std::string fileIdentity(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0) return {};
  return fmt::format("{}:{}:{}:{}.{}:{}.{}", status.st_dev, status.st_ino, status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

std::string sizeAndTime(const std::string& path) {
  struct stat status{};
  ::stat(path.c_str(), &status);
  return fmt::format("{} {}.{}", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

std::string fileKey(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) == 0)
    return S_ISREG(status.st_mode) ? fmt::format("{}:{}", status.st_dev, status.st_ino) : "";
  return resolvedPath(path);
}

std::string resolvedPath(const std::string& path) {
  constexpr int mostLinks = 40;
  std::error_code error;
  fs::path whole = fs::absolute(path, error);
  for (int links = 0; links < mostLinks && fs::is_symlink(whole, error); ++links)
    whole = whole.parent_path() / fs::read_symlink(whole, error);
  const fs::path resolved = fs::weakly_canonical(whole, error);
  return error ? whole : resolved;
}

std::string comparablePath(const std::string& path) { return path; }

std::string homeFolder() { return environmentVariable("HOME"); }

std::string userDataFolder() {
  const auto chosen = environmentVariable("XDG_DATA_HOME");
  return chosen.empty() ? homeFolder() + "/.local/share" : chosen;
}

std::string userCacheFolder() {
  const fs::path chosen = environmentVariable("XDG_CACHE_HOME");
  return chosen.is_absolute() ? chosen : fs::path(homeFolder()) / ".cache";
}

std::string ownProgram() {
  std::error_code error;
  return fs::read_symlink("/proc/self/exe", error);
}

std::string ownLibrary() {
  Dl_info library{};
  ::dladdr(reinterpret_cast<void*>(&ownLibrary), &library);
  std::error_code error;
  return fs::canonical(library.dli_fname ? library.dli_fname : "", error);
}

}  // namespace trimpot
