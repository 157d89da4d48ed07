#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace trimpot {

/// One line of CSV, with its line end. A cell that a spreadsheet would run as a formula is made text, in a way that
/// the automation reader undoes.
std::string csvRow(std::initializer_list<std::string_view> cells);

/// True if the cell starts with =, +, - or @, after any apostrophes and spaces.
bool looksLikeFormula(std::string_view cell);

}  // namespace trimpot
