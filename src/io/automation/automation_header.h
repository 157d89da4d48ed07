#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/automation/automation_parts.h"
#include "io/csv_reader.h"

namespace trimpot::automation {

/// What the columns of an automation table hold.
struct Header {
  static constexpr std::size_t none = -1;
  enum class Role { time, parameter, value, unit, curve, address, lane, remark, index, unnamed };
  struct Column {
    Role role = Role::unnamed;
    std::string heading;     ///< As written.
    std::string_view field;  ///< For `Role::address`, one of `Address::fields`.
  };

  std::vector<Column> columns;
  TimeUnit timeUnit;
  std::string valueUnit;  ///< As in "value (dB)".
  char separator = ',';
  std::string_view body;  ///< The text below the header.
  int bodyLine = 1;

  /// The first column with this role, or `none`.
  std::size_t find(Role role) const;
  CsvReader rows() const { return {body, separator, bodyLine}; }
};

/// Finds the header, below any title and comments, and with it the separator. Errors have a place.
Header findHeader(std::string_view text, const std::string& source);

}  // namespace trimpot::automation
