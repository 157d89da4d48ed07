// What the files of this folder share. A `Descriptor` holds a HANDLE, of which only the low 32 bits ever count.
#pragma once

#include <windows.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "platform/descriptor.h"

namespace trimpot::win32 {

inline HANDLE handleOf(int descriptor) { return LongToHandle(descriptor); }
inline HANDLE handleOf(const Descriptor& descriptor) { return handleOf(descriptor.get()); }
/// Calls tell of a failure by null or by -1.
inline Descriptor own(HANDLE handle) { return Descriptor(handle ? HandleToLong(handle) : -1); }

std::wstring toWide(std::string_view text);
std::string toUtf8(std::wstring_view text);

/// For the many calls that take a buffer and its size, and give the length, or the size that they need. Empty on
/// failure.
template <class Call>
std::wstring textFrom(const Call& call) {
  for (std::wstring text(MAX_PATH, 0);; text.resize(2 * text.size())) {
    const DWORD length = call(text.data(), static_cast<DWORD>(text.size()));
    if (length < text.size()) return text.substr(0, length);
  }
}

/// A function of a library that something has already loaded; else null.
template <class Function>
Function* loadedFunction(const wchar_t* library, const char* name) {
  const HMODULE module = ::GetModuleHandleW(library);
  return module ? reinterpret_cast<Function*>(reinterpret_cast<void (*)()>(::GetProcAddress(module, name))) : nullptr;
}

/// The nearest `errno`.
int errorNumber(DWORD error = ::GetLastError());
/// The system's words for it.
std::string errorText(DWORD error = ::GetLastError());

/// Absolute and in UTF-16, and marked as long if it is. "/dev/null" is NUL.
std::wstring systemPath(const std::string& path);
/// Opens a file, a folder or a device, and lets others read, write and remove it meanwhile.
Descriptor openPath(const std::string& path, DWORD access, DWORD creation = OPEN_EXISTING, DWORD flags = 0);
/// Where an open file is, with links followed.
std::string finalPath(HANDLE file);
bool isDiskFile(HANDLE file);
std::string moduleFile(HMODULE module);

struct FileStatus {
  bool isFolder = false, isRegular = false;
  std::string identity;  ///< The same for every name of one file.
  std::uint64_t size = 0;
  std::int64_t written = 0, changed = 0;  ///< In ticks of 100 ns since 1970.
};
/// With links followed. If there is nothing, `GetLastError` says why.
std::optional<FileStatus> statusOf(const std::string& path);

/// A file in the temporary folder that goes with its last handle.
Descriptor temporaryFile();

}  // namespace trimpot::win32
