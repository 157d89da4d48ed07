#include "io/csv_writer.h"

#include "base/quantity.h"
#include "io/csv_reader.h"

namespace trimpot {
namespace {

bool isPlainNumber(std::string_view cell) {
  return cell.find_first_not_of("0123456789.e+-") == std::string_view::npos && parseNumber(cell);
}

}  // namespace

bool looksLikeFormula(std::string_view cell) {
  const auto first = cell.find_first_not_of("' \t\r\n");
  return first != std::string_view::npos && std::string_view("=+-@").find(cell[first]) != std::string_view::npos;
}

std::string csvRow(std::initializer_list<std::string_view> cells) {
  std::string row;
  for (const auto& cell : cells) {
    if (&cell != cells.begin()) row += ',';
    // A spreadsheet may be set to cut at semicolons or tabs too.
    const bool quoted = cell.find_first_of(",;\t\"\r\n") != std::string_view::npos || startsComment(cell);
    if (quoted) row += '"';
    if (looksLikeFormula(cell) && !isPlainNumber(cell)) row += '\'';
    for (const char c : cell) row.append(c == '"' ? 2 : 1, c);
    if (quoted) row += '"';
  }
  return row + '\n';
}

}  // namespace trimpot
