#include "platform/paths.h"

#include <dlfcn.h>
#include <sys/stat.h>

#include <cstdlib>
#include <filesystem>

#include "base/fail.h"

namespace trimpot {
namespace {

namespace fs = std::filesystem;

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

}  // namespace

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

bool pathExists(const std::string& path) {
  std::error_code error;
  return fs::exists(path, error);
}

bool isFolder(const std::string& path) {
  std::error_code error;
  return fs::is_directory(path, error);
}

bool isSameFile(const std::string& a, const std::string& b) { return !fileKey(a).empty() && fileKey(a) == fileKey(b); }

std::string fileKey(const std::string& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) == 0)
    return S_ISREG(status.st_mode) ? fmt::format("{}:{}", status.st_dev, status.st_ino) : "";
  std::error_code error;
  return fs::weakly_canonical(fs::absolute(path, error), error);
}

std::string cachePath(const std::string& name) {
  fs::path folder = environment("XDG_CACHE_HOME");
  if (!folder.is_absolute()) folder = fs::path(environment("HOME")) / ".cache";
  if (!folder.is_absolute()) return {};
  std::error_code error;
  fs::create_directories(folder / "trimpot", error);
  return error ? fs::path() : folder / "trimpot" / name;
}

std::string workingFolder() {
  std::error_code error;
  return fs::current_path(error);
}

void setWorkingFolder(const std::string& folder) {
  std::error_code error;
  fs::current_path(folder, error);
}

std::string ownProgram() {
  std::error_code error;
  return fs::read_symlink("/proc/self/exe", error);
}

std::string workerProgram() {
  if (auto named = environment("TRIMPOT_WORKER"); !named.empty()) return named;
  Dl_info library{};
  ::dladdr(reinterpret_cast<void*>(&workerProgram), &library);
  std::error_code error;
  const auto folder = fs::canonical(library.dli_fname ? library.dli_fname : "", error).parent_path();
  for (const char* place : {"bin/trimpot", "../bin/trimpot", "../../bin/trimpot"}) {
    if (pathExists(folder / place)) return (folder / place).lexically_normal();
  }
  return folder.parent_path() / "bin/trimpot";
}

}  // namespace trimpot
