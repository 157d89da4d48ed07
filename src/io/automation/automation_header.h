#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/automation/automation_parts.h"
#include "io/csv_reader.h"

namespace trimpot::automation {

/// Starts the row of frequencies that Audacity writes below a label with a spectral selection.
constexpr std::string_view spectralMark = "\\";

/// What the columns of an automation table hold.
struct Header {
  static constexpr std::size_t none = -1;
  enum class Role { time, parameter, value, unit, curve, address, lane, remark, index, unnamed, end, unused };
  struct Column {
    Role role = Role::unnamed;
    std::string heading;     ///< As written.
    std::string_view field;  ///< For `Role::address`, one of `Address::fields`.
    std::string unit;        ///< Of the bare numbers in a column of values.
  };

  std::vector<Column> columns;
  TimeUnit timeUnit;
  bool isAssumed = false;  ///< The file has no header, and is read as one curve.
  char separator = ',';
  std::string_view body;  ///< The text below the header.
  int bodyLine = 1;

  /// The first column with this role, or `none`.
  std::size_t find(Role role) const;
  CsvReader rows() const { return {body, separator, bodyLine}; }
  /// For each column, the first cell that is not empty.
  std::vector<std::string> firstFilledCells() const;
};

/// Finds the header, below any title and comments, and with it the separator. Errors have a place.
Header findHeader(std::string_view text, const Request& request);

}  // namespace trimpot::automation
