#include "kit/pages.h"

#include "base/fail.h"

namespace trimpot::kit {
namespace {

std::vector<Page> pagesFromGroups(const Registry& registry) {
  std::vector<Page> pages;
  for (const auto& [path, slots] : registry.visibleGroups()) {
    const auto name = path.empty() ? "Main" : path;
    const auto found = std::ranges::find(pages, name, &Page::name);
    auto& page = found == pages.end() ? pages.emplace_back(Page{name}) : *found;
    for (const auto* slot : slots) {
      const auto type = slot->isMeter()            ? LayerType::led
                        : slot->scale.steps() == 1 ? LayerType::button
                                                   : LayerType::knob;
      page.cells.push_back({{{type, slot->info.id}}});
    }
  }
  return pages;
}

void complete(Layer& layer, const Page& page, const std::vector<Page>& pages, const Registry& registry) {
  if (layer.type == LayerType::link) {
    if (std::ranges::count(pages, layer.link, &Page::name) == 0) {
      fail<Code::system>(R"(Page "{}" links to "{}", but no page has that name.)", page.name, layer.link);
    }
    if (layer.titles.empty()) layer.titles = {layer.link};
  } else if (!layer.parameter && layer.type != LayerType::display) {
    fail<Code::system>(R"(Page "{}" has a layer without a parameter. Only links and displays need none.)", page.name);
  }
  if (!layer.parameter) return;
  const auto* slot = registry.find(*layer.parameter);
  if (!slot) fail<Code::system>(R"(Page "{}" names id {}, but no parameter has it.)", page.name, *layer.parameter);
  if (!layer.titles.empty()) return;
  layer.titles = {slot->info.name};
  if (!slot->info.shortName.empty()) layer.titles.push_back(slot->info.shortName);
}

}  // namespace

std::vector<Page> pagesOf(const Plugin& plugin, const Registry& registry) {
  auto pages = plugin.pages();
  if (pages.empty()) pages = pagesFromGroups(registry);
  for (auto& page : pages) {
    if (std::ranges::count(pages, page.name, &Page::name) > 1) {
      fail<Code::system>(R"(Two pages are named "{}". Links and hosts go by the name, so give each its own.)",
                         page.name);
    }
    for (auto& cell : page.cells) {
      for (auto& layer : cell.layers) complete(layer, page, pages, registry);
    }
  }
  return pages;
}

}  // namespace trimpot::kit
