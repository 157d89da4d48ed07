#include "platform/paths.h"

#include <fmt/core.h>

#include "platform/filesystem.h"
#include "platform/process.h"
#include "platform/windows/win32.h"

namespace trimpot {

std::string fileIdentity(const std::string& path) {
  const auto status = win32::statusOf(path);
  return status ? fmt::format("{}:{}:{}:{}", status->identity, status->size, status->written, status->changed) : "";
}

// As on Linux, in seconds and nanoseconds, since manifests store it.
std::string sizeAndTime(const std::string& path) {
  constexpr std::int64_t ticks = 10'000'000;
  const auto status = win32::statusOf(path).value_or(win32::FileStatus());
  return fmt::format("{} {}.{}", status.size, status.written / ticks, status.written % ticks * 100);
}

std::string fileKey(const std::string& path) {
  if (const auto status = win32::statusOf(path)) return status->isRegular ? status->identity : "";
  return comparablePath(resolvedPath(path));
}

std::string resolvedPath(const std::string& path) {
  std::error_code error;
  return fs::weakly_canonical(path, error);
}

std::string comparablePath(const std::string& path) {
  auto wide = win32::toWide(path);
  const int size = static_cast<int>(wide.size());
  ::LCMapStringEx(LOCALE_NAME_INVARIANT, LCMAP_UPPERCASE, wide.data(), size, wide.data(), size, nullptr, nullptr, 0);
  return win32::toUtf8(wide);
}

std::string homeFolder() { return fs::path(environmentVariable("USERPROFILE")); }

std::string userDataFolder() { return fs::path(environmentVariable("APPDATA")); }

std::string userCacheFolder() { return fs::path(environmentVariable("LOCALAPPDATA")); }

std::string ownProgram() { return win32::moduleFile(nullptr); }

std::string ownLibrary() {
  HMODULE library = nullptr;
  ::GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       reinterpret_cast<LPCWSTR>(&ownLibrary), &library);
  return win32::moduleFile(library);
}

}  // namespace trimpot
