#include "platform/shared_object.h"

#include <dlfcn.h>

#include <string_view>

#include "base/fail.h"
#include "platform/memory_limit.h"

namespace trimpot {

// Lazy, because one of Steinberg's examples has symbols that nothing defines.
SharedObject::SharedObject(const std::string& path)
    : handle_(::dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE)) {
  if (handle_) return;
  std::string_view reason = ::dlerror();
  // The loader has no error numbers.
  if (hasMemoryLimit() && reason.find("failed to map") != reason.npos) raise(lackOfMemory(std::string(reason)));
  if (reason.starts_with(path + ": ")) reason.remove_prefix(path.size() + 2);
  fail(
      "{}: is not a plugin that can be loaded here ({}). It must be a Linux build for this processor, with the "
      "libraries that it needs installed",
      path, reason);
}

void* SharedObject::address(const char* name) const { return ::dlsym(handle_, name); }

}  // namespace trimpot
