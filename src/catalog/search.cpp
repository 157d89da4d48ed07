#include "catalog/search.h"

#include <algorithm>
#include <set>

#include "platform/paths.h"
#include "platform/plugin_places.h"

namespace trimpot {
namespace {

void collectModules(const fs::path& path, std::set<std::string>& seen, std::vector<ModulePath>& modules) {
  if (const auto identity = fileIdentity(path); identity.empty() || !seen.insert(identity).second) return;
  const auto isNamedLike = [&](const PluginFormat* format) { return hasEnding(path, format->traits.moduleEnding); };
  if (const auto module = std::ranges::any_of(pluginFormats(), isNamedLike) ? moduleAt(path) : std::nullopt) {
    if (!module->format->holdsModules(*module)) return modules.push_back(*module);
  }
  for (const auto& entry : entriesOf(path)) collectModules(entry, seen, modules);
}

}  // namespace

std::vector<std::string> pluginFolders(std::span<const PluginFormat* const> formats) {
  std::vector<std::string> folders;
  for (const PluginFormat* format : formats) {
    std::ranges::move(foldersInVariable(format->traits.pathVariable), std::back_inserter(folders));
  }
  for (const PluginFormat* format : formats) std::ranges::move(format->standardFolders(), std::back_inserter(folders));
  return folders;
}

std::vector<ModulePath> modulesIn(const std::vector<std::string>& folders) {
  std::set<std::string> seen;
  std::vector<ModulePath> modules;
  for (auto folder : folders) {
    while (folder.size() > 1 && folder.ends_with('/')) folder.pop_back();
    collectModules(folder, seen, modules);
  }
  return modules;
}

}  // namespace trimpot
