#include "catalog/catalog.h"

#include <algorithm>
#include <ranges>

#include "base/quantity.h"
#include "base/text.h"
#include "catalog/scan_cache.h"
#include "catalog/search.h"
#include "hosting/host.h"

namespace trimpot {
namespace {

class Scanner {
 public:
  explicit Scanner(const ListModule& list) : list_(list) {}
  Scanner(const Scanner&) = delete;
  Scanner& operator=(const Scanner&) = delete;
  ~Scanner() {
    for (auto& [name, cache] : caches_) cache.save();
  }

  Scanned scan(const ModulePath& module, bool rescan = false) {
    const auto& traits = module.format->traits;
    const auto file = traits.isSearchedLast ? "scan-2-" + traits.name + ".cbor" : "scan-2.cbor";
    ScanCache& cache = caches_.try_emplace(file, file).first->second;
    if (auto known = rescan ? std::nullopt : cache.find(module)) return std::move(*known);
    Scanned scanned{module.path};
    try {
      scanned.plugins = list_(module.path);
    } catch (const InputError& error) {
      // Not remembered: it is quick to find again, and installing a missing library mends it.
      return {module.path, {}, diagnosticOf(error).text.in(FrontEnd::command)};
    } catch (const PluginError& error) {
      scanned.error = error.what();
    }
    cache.add(module, scanned);
    return scanned;
  }

 private:
  const ListModule& list_;
  std::map<std::string, ScanCache> caches_;  // A format that is searched last does not slow the reading of the others.
};

std::string locationOf(const PluginInfo& plugin) { return plugin.path + '#' + plugin.id; }

std::vector<double> versionOf(const PluginInfo& plugin) {
  std::vector<double> numbers;
  for (const auto part : std::views::split(plugin.version, '.'))
    numbers.push_back(parseNumber(std::string(part.begin(), part.end())).value_or(0));
  return numbers;
}

// Copies of one plugin are no choice to make; different plugins of one name are.
std::string choose(std::vector<PluginInfo> found, const std::string& name) {
  const PluginInfo first = found.front();
  std::erase_if(found, [&](const PluginInfo& other) { return other.format != first.format; });
  if (std::ranges::all_of(found, [&](const PluginInfo& other) { return other.id == first.id; }))
    return locationOf(formatNamed(first.format).traits.prefersNewest ? std::ranges::max(found, {}, versionOf) : first);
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
  fail("no installed plugin is named \"{}\". {} lists them; for one elsewhere, give its path or set {}", plugin,
       scanListing(), everyFormat(&PluginFormat::Traits::pathVariable));
}

// Of the formats that are searched first, or of those that are searched last.
std::vector<ModulePath> modulesByPreference(const PluginFormat* only, bool isLast) {
  if (only && only->traits.isSearchedLast != isLast) return {};
  std::vector<const PluginFormat*> formats;
  std::ranges::copy_if(pluginFormats(), std::back_inserter(formats),
                       [&](const PluginFormat* format) { return format->traits.isSearchedLast == isLast; });
  auto modules = modulesIn(pluginFolders(formats));
  std::erase_if(modules, [&](const ModulePath& module) {
    return only ? module.format != only : module.format->traits.isSearchedLast != isLast;
  });
  std::ranges::stable_sort(modules, {}, [](const ModulePath& module) {
    return std::ranges::find(pluginFormats(), module.format) - pluginFormats().begin();
  });
  return modules;
}

}  // namespace

std::vector<Scanned> scanFolders(const std::vector<std::string>& folders, bool rescan, const ListModule& list,
                                 const ScanProgress& progress) {
  const auto modules = modulesIn(folders.empty() ? pluginFolders() : folders);
  Scanner scanner(list);
  std::vector<Scanned> scanned;
  for (const auto& module : modules) {
    progress(module, static_cast<double>(scanned.size()) / static_cast<double>(modules.size()));
    scanned.push_back(scanner.scan(module, rescan));
  }
  return scanned;
}

std::string locatePlugin(const std::string& plugin, const ListModule& list) {
  refuseFormatLeftOut(plugin);
  if (isPluginPath(plugin)) return plugin;
  const auto path = splitLocation(plugin);
  if (path && moduleAt(path->first)) return plugin;
  const PluginFormat* only = formatInPrefix(plugin);
  const auto name = only ? plugin.substr(plugin.find(':') + 1) : plugin;

  Scanner scanner(list);
  std::vector<PluginInfo> installed;
  for (const bool isLast : {false, true}) {
    const auto modules = modulesByPreference(only, isLast);
    // Most plugins are in a file of their name, which spares a look into all the others.
    std::optional<std::string> namesake;
    std::vector<PluginInfo> copies;
    for (const auto& module : modules) {
      if (fold(module.stem()) != fold(name)) continue;
      const auto found = pluginsNamed(scanner.scan(module).plugins, name);
      if (!found.empty() && !module.format->traits.prefersNewest) return choose(found, name);
      copies.insert(copies.end(), found.begin(), found.end());
      namesake = namesake.value_or(module.path);
    }
    if (!copies.empty()) return choose(copies, name);
    for (const auto& module : modules) std::ranges::move(scanner.scan(module).plugins, std::back_inserter(installed));
    if (const auto found = pluginsNamed(installed, name); !found.empty()) return choose(found, name);
    if (namesake) return *namesake;
  }
  if (path) return plugin;  // A file that is no plugin, which loading it explains.
  failUnknown(plugin, name, installed);
}

}  // namespace trimpot
