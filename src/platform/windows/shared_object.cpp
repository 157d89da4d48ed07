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

// Plugins count on a DAW to have started COM on the main thread, even while they load. The DLLs that one needs are
// looked for beside it first.
HMODULE loadAfterCom(const std::string& path) {
  ::LoadLibraryExW(L"ole32.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  if (auto* startOle = win32::loadedFunction<HRESULT WINAPI(void*)>(L"ole32.dll", "OleInitialize")) startOle(nullptr);
  return ::LoadLibraryExW(win32::systemPath(path).c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
}

}  // namespace

SharedObject::SharedObject(const std::string& path) : handle_(loadAfterCom(path)) {
  if (!handle_) {
    fail(
        "{}: is not a plugin that can be loaded here ({}). It must be a 64-bit Windows build, with the libraries "
        "that it needs installed",
        path, whyNotLoaded(::GetLastError()));
  }
}

void* SharedObject::address(const char* name) const {
  return reinterpret_cast<void*>(::GetProcAddress(static_cast<HMODULE>(handle_), name));
}

}  // namespace trimpot
