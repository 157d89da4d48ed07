#include "base/table.h"

#include <algorithm>

#include "base/text.h"

namespace trimpot {

void Table::add(const std::vector<std::string>& cells) {
  auto& row = rows_.emplace_back();
  for (const auto& cell : cells) row.cells.push_back(printable(cell));
}

void Table::addHeading(const std::string& text) { rows_.push_back({{printable(text)}, true}); }

std::string Table::text() const {
  std::vector<std::size_t> widths;
  for (const auto& [cells, isHeading] : rows_) {
    widths.resize(std::max(widths.size(), cells.size()));
    for (std::size_t i = 0; i < cells.size() && !isHeading; ++i)
      widths[i] = std::max(widths[i], displayWidth(cells[i]));
  }
  std::string text;
  for (const auto& [cells, isHeading] : rows_) {
    std::string line;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      line += cells[i];
      if (!isHeading && widths[i] > 0) line.append(widths[i] + 2 - displayWidth(cells[i]), ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string shortened(std::string text, std::size_t width) {
  if (displayWidth(text) <= width) return text;
  constexpr std::size_t longestCharacter = 4;
  text.resize(std::min(text.size(), longestCharacter * (width + 1)));
  while (!text.empty() && displayWidth(text) >= width) {
    while (text.size() > 1 && (text.back() & 0xc0) == 0x80) text.pop_back();
    text.pop_back();
  }
  return text + "…";
}

std::string joined(const std::vector<std::string>& items, const char* separator) {
  std::string text;
  for (const auto& item : items) text += (&item == items.data() ? "" : separator) + item;
  return text;
}

}  // namespace trimpot
