// A VST3 and CLAP module that fails as it is opened. Tests copy it to a name with "crash", "hang" or "exit" in it;
// under any other name it refuses.
#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "probes/common/failures.h"
#include "sdk/clap.h"

namespace {

bool fail() {
  Dl_info module{};
  dladdr(reinterpret_cast<void*>(&fail), &module);
  std::string_view name = module.dli_fname;
  name.remove_prefix(name.rfind('/') + 1);
  std::puts("the broken module says hello");
  if (name.starts_with("crash")) trimpot::probes::crash();
  if (name.starts_with("hang")) trimpot::probes::hang();
  if (name.starts_with("exit")) std::_Exit(0);
  return false;
}

}  // namespace

extern "C" {
CLAP_EXPORT bool ModuleEntry(void*) { return fail(); }
CLAP_EXPORT bool ModuleExit() { std::abort(); }
CLAP_EXPORT void* GetPluginFactory() { return nullptr; }
const clap_plugin_entry_t clap_entry{CLAP_VERSION_INIT, [](const char*) { return fail(); }, std::abort,
                                     [](const char*) -> const void* { return nullptr; }};
}
