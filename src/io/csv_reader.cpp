#include "io/csv_reader.h"

#include <algorithm>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/csv_writer.h"

namespace trimpot {

bool startsComment(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
  if (!line.starts_with('#')) return line.starts_with("//");
  const auto errors = {"#N/A", "#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!"};
  return std::ranges::none_of(errors, [&](const char* error) { return line.starts_with(error); });
}

bool CsvReader::next() {
  if (rest_.empty()) return false;
  cells_.clear();
  unescaped_.clear();
  line_ = nextLine_++;
  isComment_ = startsComment(rest_);
  while (true) {
    skipBlanks();
    auto cell = rest_.starts_with('"') && !isComment_ ? takeQuotedCell() : takePlainCell();
    if (cell.starts_with('\'') && looksLikeFormula(cell)) cell.remove_prefix(1);
    if (cells_.size() == limits::columns) fail("a row may have up to {} cells, and this has more", limits::columns);
    cells_.push_back(trim(cell));
    skipBlanks();
    if (rest_.empty()) return true;
    const bool endsRow = rest_.front() == '\n';
    if (endsRow || separator_ != ' ') rest_.remove_prefix(1);
    if (endsRow) return true;
  }
}

void CsvReader::skipBlanks() {
  while (rest_.starts_with(' ') || (separator_ == ' ' && rest_.starts_with('\t'))) rest_.remove_prefix(1);
}

std::string_view CsvReader::takePlainCell() {
  const char other = separator_ == ' ' ? '\t' : separator_;
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != separator_ && rest_[end] != other && rest_[end] != '\n') ++end;
  const auto cell = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return cell;
}

std::string_view CsvReader::takeQuotedCell() {
  auto end = rest_.find('"', 1);
  while (end != std::string_view::npos && rest_.substr(end).starts_with("\"\"")) end = rest_.find('"', end + 2);
  if (end == std::string_view::npos) fail("a quote opens here and never closes. Close it, or remove it");
  const auto cell = rest_.substr(1, end - 1);
  rest_.remove_prefix(end + 1);
  nextLine_ += static_cast<int>(std::ranges::count(cell, '\n'));
  if (!trim(takePlainCell()).empty()) {
    fail("a cell goes on after its closing quote. Put all of it in quotes, and double any quote inside");
  }
  if (cell.find('"') == std::string_view::npos) return cell;
  auto& text = unescaped_.emplace_back();
  for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) text += cell[i];
  return text;
}

}  // namespace trimpot
