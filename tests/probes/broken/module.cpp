// A VST3 and CLAP module that fails as it is opened. Tests copy it to a name with "crash", "hang" or "exit" in it;
// under any other name it refuses.
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "probes/system/system.h"
#include "sdk/clap.h"

namespace {

bool fail() {
  const auto name = trimpot::probes::moduleFileName();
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
CLAP_EXPORT bool InitDll() { return fail(); }
CLAP_EXPORT bool ExitDll() { std::abort(); }
CLAP_EXPORT void* GetPluginFactory() { return nullptr; }
const clap_plugin_entry_t clap_entry{CLAP_VERSION_INIT, [](const char*) { return fail(); }, std::abort,
                                     [](const char*) -> const void* { return nullptr; }};
}
