#pragma once

#include <string>
#include <vector>

namespace trimpot {

/// Text in columns, for people. Control characters in it become spaces.
class Table {
 public:
  void add(const std::vector<std::string>& cells);
  /// A line across all columns.
  void addHeading(const std::string& text);
  std::string text() const;

 private:
  struct Row {
    std::vector<std::string> cells;
    bool isHeading = false;
  };
  std::vector<Row> rows_;
};

/// At most this many columns wide, ending in an ellipsis if it had to be cut.
std::string shortened(std::string text, std::size_t width);

std::string joined(const std::vector<std::string>& items, const char* separator = ", ");

}  // namespace trimpot
