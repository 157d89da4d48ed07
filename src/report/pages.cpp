#include "report/pages.h"

#include <algorithm>
#include <cstdlib>

#include "base/text.h"
#include "io/input_file.h"
#include "io/layout/layout_file.h"
#include "platform/paths.h"
#include "plugin/bands.h"
#include "plugin/default_pages.h"
#include "plugin/stand_ins.h"

namespace trimpot {
namespace {

std::string genericName(int cells) { return fmt::format("Generic {} Cells", cells); }

std::string folderName(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return std::string_view("\\*?/:.<>|\"\t\r\n").find(c) != std::string::npos; }, '_');
  return name + '/';
}

std::vector<std::string> foldersBelow(const std::string& root, const PluginInfo& plugin) {
  return {root + folderName(plugin.name) + folderName(plugin.id), root + folderName(plugin.name)};
}

// Steinberg names the roots for macOS and Windows only.
std::vector<std::string> overrideFolders(const PluginInfo& plugin) {
  auto folders = foldersBelow(userDataFolder() + "/VST XMLs/" + folderName(plugin.vendor), plugin);
  for (auto& folder : bundledLayoutFolders(plugin)) folders.push_back(std::move(folder));
  return folders;
}

bool hasLayers(const FoundPages& found) { return !std::ranges::all_of(found.layout.pages, isBlank); }

class Finder {
 public:
  Finder(Plugin& plugin, const Warn& warn) : plugin_(plugin), info_(plugin.info()), warn_(warn) {}

  FoundPages fromFile(const std::string& path) const {
    auto layout = parse(readLayoutBytes(path), path, false);
    if (layout.pages.empty()) warn_({Code::layoutFault, path + " has no <page>"});
    const auto& subject = layout.plugin;
    if (!subject.name.empty() && subject.name != info_.name && subject.classId != info_.id) {
      warn_({Code::layoutFault,
             fmt::format("{} was written for {}, not for {}", path, quote(subject.name), quote(info_.name))});
    }
    return {"layout", path, std::move(layout)};
  }

  std::optional<FoundPages> fromXml(const std::string& remote) {
    try {
      for (const auto& folder : overrideFolders(info_)) {
        const auto path = folder + remote + ".xml";
        if (pathExists(path)) return FoundPages{"layout", path, parse(readLayoutBytes(path), path, true)};
      }
      const auto bytes = plugin_.representation(remote);
      if (!bytes.empty())
        return FoundPages{info_.format + "-xml", "", parse(bytes, fmt::format("{}'s XML", info_.name), true)};
    } catch (const InputError& error) {
      if (lastFault_ != error.what())
        warn_({Code::layoutFault, fmt::format("other pages are used, because of {}", error.what())});
      lastFault_ = error.what();
    }
    return {};
  }

  FoundPages fromRemoteControls() const {
    auto pages = plugin_.remotePages();
    for (int number = 1; auto& page : pages) {
      page.name = trim(page.name).empty() ? fmt::format("Page {}", number) : printable(page.name);
      page.section = printable(page.section);
      ++number;
      for (auto& cell : page.cells) {
        for (auto& layer : cell.layers) layer = defaultLayer(plugin_, *plugin_.find(ParamId{*layer.parameter}));
      }
    }
    return {info_.format + "-remote-controls", "", layoutOf(std::move(pages), 8)};
  }

  FoundPages generated(int cells) const {
    const auto parameters = visibleParameters(plugin_.parameters(), plugin_.noteInput());
    return {"generated", "", layoutOf(paginateByBand(defaultPages(plugin_, parameters), cells), cells)};
  }

  // The XML of Steinberg's Host Checker names only parameters that it does not have.
  void addGenerated(FoundPages& found, int cells) const {
    auto pages = generated(cells).layout.pages;
    if (!pages.empty())
      warn_({Code::layoutFault, fmt::format("{}'s pages hold no control, so generated ones follow them", info_.name)});
    std::ranges::move(pages, std::back_inserter(found.layout.pages));
  }

 private:
  Layout parse(std::string_view bytes, const std::string& source, bool forgives) const {
    return parseLayout(bytes, source, {warn_, [this](ParamId id) { return plugin_.find(id) != nullptr; }, forgives});
  }

  Layout layoutOf(std::vector<Page> pages, int cells) const {
    return {.plugin = {info_.id, info_.name, info_.vendor}, .remote = {genericName(cells)}, .pages = std::move(pages)};
  }

  Plugin& plugin_;
  const PluginInfo& info_;
  const Warn& warn_;
  std::string lastFault_;  // A plugin may give the same XML for every remote.
};

FoundPages findUncut(Finder finder, const PageRequest& request, int cells) {
  if (!request.layoutFile.empty()) return finder.fromFile(request.layoutFile);
  for (const auto& remote : remoteNames(request)) {
    auto found = finder.fromXml(remote);
    if (!found || found->layout.pages.empty()) continue;
    if (!hasLayers(*found)) finder.addGenerated(*found, cells);
    return std::move(*found);
  }
  if (auto found = finder.fromRemoteControls(); hasLayers(found)) return found;
  return finder.generated(cells);
}

}  // namespace

bool isBlank(const Page& page) {
  return std::ranges::all_of(page.cells, [](const Cell& cell) { return cell.layers.empty(); });
}

std::vector<std::string> remoteNames(const PageRequest& request) {
  std::vector<std::string> names;
  for (const std::string& name :
       {request.remote, genericName(request.cells > 0 ? request.cells : 8), std::string("Generic"), genericName(8),
        genericName(12), genericName(24), genericName(4), std::string("Quick Controls 8 Cells")}) {
    if (!name.empty() && std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

std::vector<std::string> bundledLayoutFolders(const PluginInfo& plugin) {
  return foldersBelow(plugin.path + "/Contents/Resources/VST XMLs/", plugin);
}

FoundPages findPages(Plugin& plugin, const PageRequest& request, const Warn& warn, int generatedCells) {
  auto found = findUncut(Finder(plugin, warn), request, request.cells > 0 ? request.cells : generatedCells);
  if (request.cells > 0) found.layout.pages = paginate(found.layout.pages, request.cells);
  return found;
}

}  // namespace trimpot
