#include "client/catalog.h"

#include <algorithm>

#include "base/text.h"
#include "hosting/host.h"

namespace trimpot {
namespace {

class Scanner {
 public:
  Scanner(const Launcher& launcher, const Supervision& supervision) : launcher_(launcher), supervision_(supervision) {}
  Scanner(const Scanner&) = delete;
  Scanner& operator=(const Scanner&) = delete;
  ~Scanner() { cache_.save(); }

  Scanned scan(const ModulePath& module, bool rescan = false) {
    if (auto known = rescan ? std::nullopt : cache_.find(module)) return std::move(*known);
    Scanned scanned{module.path};
    try {
      Client client(launcher_, supervision_);
      scanned.plugins = client.list(module.path);
      client.close();
    } catch (const InputError& error) {
      // Not remembered: it is quick to find again, and installing a missing library mends it.
      return {module.path, {}, diagnosticOf(error).text.in(FrontEnd::command)};
    } catch (const PluginError& error) {
      scanned.error = error.what();
    }
    cache_.add(module, scanned);
    return scanned;
  }

 private:
  const Launcher& launcher_;
  const Supervision& supervision_;
  ScanCache cache_;
};

std::string locationOf(const PluginInfo& plugin) { return plugin.path + '#' + plugin.id; }

// Copies of one plugin are no choice to make; different plugins of one name are.
std::string choose(std::vector<PluginInfo> found, const std::string& name) {
  const PluginInfo first = found.front();
  std::erase_if(found, [&](const PluginInfo& other) { return other.format != first.format; });
  if (std::ranges::all_of(found, [&](const PluginInfo& other) { return other.id == first.id; }))
    return locationOf(first);
  std::vector<std::string> locations;
  std::ranges::transform(found, std::back_inserter(locations), locationOf);
  fail("several installed plugins are named \"{}\". Write {}", name, quotedList(locations));
}

[[noreturn]] void failUnknown(const std::string& plugin, const std::string& name,
                              std::span<const PluginInfo> installed) {
  std::vector<std::string> names;
  for (const auto& each : installed) {
    if (std::ranges::find(names, each.name) == names.end()) names.push_back(each.name);
  }
  if (const auto near = closest(name, names); !near.empty()) {
    fail("no installed plugin is named \"{}\". Did you mean {}?", plugin, quotedList(near));
  }
  fail(
      "no installed plugin is named \"{}\". {} lists them; for one elsewhere, give its path or set "
      "VST3_PATH or CLAP_PATH",
      plugin, scanListing());
}

}  // namespace

std::vector<Scanned> scanFolders(const std::vector<std::string>& folders, bool rescan, const Launcher& launcher,
                                 const Supervision& supervision, const ScanProgress& progress) {
  const auto modules = modulesIn(folders);
  Scanner scanner(launcher, supervision);
  std::vector<Scanned> scanned;
  for (const auto& module : modules) {
    progress(module, static_cast<double>(scanned.size()) / static_cast<double>(modules.size()));
    scanned.push_back(scanner.scan(module, rescan));
  }
  return scanned;
}

std::string locatePlugin(const std::string& plugin, const Launcher& launcher, const Supervision& supervision) {
  const auto path = splitLocation(plugin);
  if (path && moduleAt(path->first)) return plugin;
  const auto beforeMark = plugin.substr(0, plugin.find('#'));
  if (moduleAt(beforeMark) || plugin.starts_with('/') || plugin.starts_with("./") || plugin.starts_with("../"))
    return plugin;

  std::string name = plugin;
  auto modules = modulesIn(pluginFolders());
  std::ranges::stable_sort(modules, {}, &ModulePath::format);
  for (const Format format : {Format::vst3, Format::clap}) {
    if (!fold(plugin).starts_with(std::string(nameOf(format)) + ':')) continue;
    name = plugin.substr(plugin.find(':') + 1);
    std::erase_if(modules, [&](const ModulePath& module) { return module.format != format; });
  }

  // Most plugins are in a file of their name, which spares a look into all the others.
  Scanner scanner(launcher, supervision);
  std::optional<std::string> namesake;
  for (const auto& module : modules) {
    if (fold(module.stem()) != fold(name)) continue;
    const auto found = pluginsNamed(scanner.scan(module).plugins, name);
    if (!found.empty()) return choose(found, name);
    namesake = namesake.value_or(module.path);
  }
  std::vector<PluginInfo> installed;
  for (const auto& module : modules) std::ranges::move(scanner.scan(module).plugins, std::back_inserter(installed));
  if (const auto found = pluginsNamed(installed, name); !found.empty()) return choose(found, name);
  if (namesake) return *namesake;
  if (path) return plugin;  // A file that is no plugin, which loading it explains.
  failUnknown(plugin, name, installed);
}

}  // namespace trimpot
