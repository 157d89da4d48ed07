#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace trimpot {

/// Cuts decoded text into rows of cells. A space as the separator stands for any run of spaces and tabs.
class CsvReader {
 public:
  /// `text` starts at line `firstLine` of its file, and must outlive the reader.
  CsvReader(std::string_view text, char separator, int firstLine = 1)
      : rest_(text), separator_(separator), nextLine_(firstLine) {}

  /// Moves to the next row; false at the end. A comment is one line, whose quotes need not pair up. Throws
  /// `InputError`, with no place, for a broken quote or too many cells.
  bool next();

  /// Unquoted and trimmed, and valid until `next`.
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// Empty if the row is shorter.
  std::string_view cell(std::size_t column) const { return column < cells_.size() ? cells_[column] : ""; }
  bool isComment() const { return isComment_; }
  int line() const { return line_; }

 private:
  void skipBlanks();
  std::string_view takePlainCell();
  std::string_view takeQuotedCell();

  std::string_view rest_;
  char separator_;
  int nextLine_;
  int line_ = 0;
  bool isComment_ = false;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;
};

/// True if the line starts with # or //, but not with a spreadsheet's error such as #REF!.
bool startsComment(std::string_view line);

}  // namespace trimpot
