#include <dlfcn.h>
#include <spawn.h>
#include <sys/wait.h>

#include "unit/kit/clap_host.h"
#include "unit/kit/vst3_host.h"

namespace trimpot::kit::tests {

std::unique_ptr<TestHost> hostIn(std::string_view format, const Entry& entry) {
  if (format == "clap") return std::make_unique<ClapHost>(entry);
  return std::make_unique<Vst3Host>(entry);
}

std::unique_ptr<TestHost> hostOfExample(std::string_view format, const std::string& name) {
  const auto path =
      PLUGINS "/" + name + (format == "clap" ? ".clap" : ".vst3/Contents/" PROCESSOR "-linux/" + name + ".so");
  void* module = dlopen(path.c_str(), RTLD_NOW);
  if (!module) throw std::runtime_error(dlerror());
  if (format == "clap") {
    const auto* entry = static_cast<const clap_plugin_entry_t*>(dlsym(module, "clap_entry"));
    return std::make_unique<ClapHost>(
        *static_cast<const clap_plugin_factory_t*>(entry->get_factory(CLAP_PLUGIN_FACTORY_ID)));
  }
  return std::make_unique<Vst3Host>(
      sb::owned(reinterpret_cast<sb::IPluginFactory* (*)()>(dlsym(module, "GetPluginFactory"))()));
}

int start(const std::vector<std::string>& command) {
  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](const auto& word) { return const_cast<char*>(word.c_str()); });
  pid_t process = 0;
  if (posix_spawnp(&process, words[0], nullptr, nullptr, words.data(), environ) != 0) {
    throw std::runtime_error(command[0] + " is not installed; see packages.txt.");
  }
  return process;
}

bool run(const std::vector<std::string>& command) {
  int status = 1;
  waitpid(start(command), &status, 0);
  return status == 0;
}

}  // namespace trimpot::kit::tests
