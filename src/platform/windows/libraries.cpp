#include "platform/libraries.h"

#include <array>
#include <vector>

#include "platform/windows/win32.h"
// After windows.h, which it needs.
#include <psapi.h>

namespace trimpot {
namespace {

bool isOfWindows(HMODULE library) {
  std::array<wchar_t, MAX_PATH> folder{}, path{};
  const UINT length = ::GetSystemWindowsDirectoryW(folder.data(), MAX_PATH);
  ::GetModuleFileNameW(library, path.data(), MAX_PATH);
  return ::_wcsnicmp(folder.data(), path.data(), length) == 0;
}

}  // namespace

// Every library that MinGW or Visual C++ builds declares thread-local storage, so that tells nothing here.
void forEachLibrary(const std::function<void(const LoadedLibrary&)>& visit) {
  std::array<HMODULE, 1024> all{};
  DWORD bytes = 0;
  if (!::K32EnumProcessModules(::GetCurrentProcess(), all.data(), sizeof all, &bytes)) return;
  for (auto* const library : std::span(all).first(std::min(all.size(), bytes / sizeof(void*)))) {
    if (isOfWindows(library)) continue;
    const auto* start = reinterpret_cast<const char*>(library);
    const auto* headers =
        reinterpret_cast<const IMAGE_NT_HEADERS*>(start + reinterpret_cast<const IMAGE_DOS_HEADER*>(start)->e_lfanew);
    const auto* sections = reinterpret_cast<const IMAGE_SECTION_HEADER*>(
        reinterpret_cast<const char*>(&headers->OptionalHeader) + headers->FileHeader.SizeOfOptionalHeader);
    std::vector<std::string_view> globals;
    for (const auto& section : std::span(sections, headers->FileHeader.NumberOfSections)) {
      if (section.Characteristics & IMAGE_SCN_MEM_WRITE)
        globals.emplace_back(start + section.VirtualAddress, section.Misc.VirtualSize);
    }
    visit({library, globals});
  }
}

}  // namespace trimpot
