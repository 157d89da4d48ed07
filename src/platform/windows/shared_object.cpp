#include "platform/shared_object.h"

#include "base/fail.h"
#include "platform/windows/win32.h"

namespace trimpot {
namespace {

std::string whyNotLoaded(DWORD error) {
  if (error == ERROR_MOD_NOT_FOUND) return "a DLL that it needs is missing";
  if (error == ERROR_BAD_EXE_FORMAT) return "it is no 64-bit DLL";
  return win32::errorText(error);
}

}  // namespace

// The DLLs that it needs are looked for beside it first.
SharedObject::SharedObject(const std::string& path)
    : handle_(::LoadLibraryExW(win32::systemPath(path).c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH)) {
  if (!handle_) {
    fail(
        "{}: is not a plugin that can be loaded here ({}). It must be a 64-bit Windows build, with the libraries "
        "that it needs installed",
        path, whyNotLoaded(::GetLastError()));
  }
  // Plugins that use COM count on a DAW to have started it on the main thread.
  if (auto* startOle = win32::loadedFunction<HRESULT WINAPI(void*)>(L"ole32.dll", "OleInitialize")) startOle(nullptr);
}

void* SharedObject::address(const char* name) const {
  return reinterpret_cast<void*>(::GetProcAddress(static_cast<HMODULE>(handle_), name));
}

}  // namespace trimpot
