#include "plugin/bands.h"

#include <algorithm>
#include <map>
#include <span>

#include "base/text.h"
#include "model/layout.h"

namespace trimpot {
namespace {

using Words = std::vector<std::string>;

struct Band {
  std::string name;  // Empty for the cells that are in none.
  std::vector<Cell> cells;
};

bool isNumberWord(const std::string& word) { return word.front() >= '0' && word.front() <= '9'; }

Words wordsIn(const Cell& cell) {
  const auto& titles = cell.layers.front().titles;
  Words words;
  bool isOpen = false;
  for (const char letter : titles.empty() ? "" : titles.front()) {
    const bool isGap = std::string_view(" _:/()[]-#").find(letter) != std::string_view::npos;
    if (!isGap && (!isOpen || isNumberWord({letter}) != isNumberWord(words.back()))) words.emplace_back();
    if (!isGap) words.back() += letter;
    isOpen = !isGap;
  }
  return words;
}

// "Osc 2 Gain" goes by all up to its number, "Gain 2" and "F2 Active" by the number alone, and "Lowshelf Gain" by its
// first word.
std::string bandIn(const Words& words) {
  if (words.size() < 2) return {};
  const auto number = std::ranges::find_if(words, isNumberWord);
  if (number == words.end()) return words.front();
  if (number == words.begin()) return {};
  const bool leads = number == words.begin() + 1 && words.size() > 2 && words.front().size() > 1;
  return (leads ? words.front() : "Band") + ' ' + *number;
}

// Meters that only begin alike are not worth a page's name.
std::string bandOf(const Cell& cell) {
  auto name = cell.group.empty() ? bandIn(wordsIn(cell)) : "";
  if (!name.empty() && !isNumberWord({name.back()}) && cell.layers.front().type == LayerType::led) name.clear();
  return name;
}

std::vector<Band> bandsOf(const Page& page) {
  std::vector<std::string> names(page.cells.size());
  std::ranges::transform(page.cells, names.begin(), bandOf);
  std::map<std::string, std::size_t> sizes, places;
  for (const auto& name : names) ++sizes[fold(name)];
  std::vector<Band> bands(1);
  for (std::size_t i = 0; i < names.size(); ++i) {
    // Two that only begin alike, such as "Input Gain" and "Input Level", are no band.
    const std::size_t size = sizes[fold(names[i])];
    const bool isBand = !names[i].empty() && size >= (isNumberWord({names[i].back()}) ? 2 : 3) && size < names.size();
    const std::size_t place = isBand ? places.try_emplace(fold(names[i]), bands.size()).first->second : 0;
    if (place == bands.size()) bands.push_back({names[i]});
    bands[place].cells.push_back(page.cells[i]);
    if (isBand) bands[place].cells.back().group = bands[place].name;
  }
  return bands;
}

std::vector<Page> pagesByBand(const Page& page, std::size_t cells) {
  auto bands = bandsOf(page);
  std::vector<Page> pages;
  if (!bands.front().cells.empty()) pages.push_back({page.name, bands.front().cells, page.section});
  std::string first;
  for (Band& band : std::span(bands).subspan(1)) {
    if (first.empty() || pages.back().cells.size() + band.cells.size() > cells) {
      pages.push_back({first = band.name, {}, page.name == "Main" ? page.section : page.name});
    } else {
      pages.back().name = first + " – " + band.name;
    }
    std::ranges::move(band.cells, std::back_inserter(pages.back().cells));
  }
  return pages;
}

}  // namespace

std::vector<Page> paginateByBand(const std::vector<Page>& pages, std::size_t cells) {
  std::vector<Page> parts;
  std::map<std::string, int> uses;
  for (const Page& page : pages) ++uses[page.name];
  for (const Page& page : pages) {
    for (Page& part : page.cells.size() > cells ? pagesByBand(page, cells) : std::vector{page}) {
      if (part.name != page.name && uses[part.name]++ > 0) part.name = page.name + '/' + part.name;
      parts.push_back(std::move(part));
    }
  }
  return paginate(parts, cells);
}

}  // namespace trimpot
