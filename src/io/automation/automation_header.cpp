#include "io/automation/automation_header.h"

#include <algorithm>
#include <utility>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot::automation {
namespace {

using Role = Header::Role;
using Cells = std::vector<std::string>;
constexpr std::string_view separators = "\t;,|";
constexpr std::size_t mostHeaderMegabytes = 1;

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool isIndex(std::string_view folded) {
  return isOneOf(folded, {"", "#", "index", "idx", "row", "id", "n", "no", "no.", "nr", "nr."}) ||
         folded.starts_with("unnamed:");
}

bool isRemark(std::string_view folded) {
  return isOneOf(folded, {"comment", "comments", "remark", "remarks", "description"}) || folded.starts_with("# ");
}

// The unit after `word` in "time (ms)", "time [ms]", "time_ms", "time/ms" or "time in ms"; nothing if the heading
// does not start with that word.
std::optional<std::string> unitAfter(std::string_view word, std::string_view heading) {
  const auto folded = fold(heading);
  if (!folded.starts_with(word)) return {};
  auto unit = std::string_view(folded).substr(word.size());
  if (unit.empty()) return "";
  const auto first = unit.find_first_not_of(" _/([");
  if (first == 0 || first == npos) return {};
  unit = unit.substr(first, unit.find_first_of(")]", first) - first);
  return std::string(trim(unit.starts_with("in ") ? unit.substr(3) : unit));
}

// "Time", "Beats" or "Time L" may as well name a parameter, so the leftmost wins, and only "time" may stand anywhere.
std::optional<TimeUnit> timeHeading(std::string_view heading, bool isFirst) {
  const auto unit = unitAfter("time", heading);
  if (unit && isOneOf(*unit, {"", "m:ss", "mm:ss", "h:mm:ss", "hh:mm:ss"})) return TimeUnit{};
  if (unit) return timeUnitNamed(*unit);
  if (!isFirst) return {};
  const auto shortUnit = unitAfter("t", heading);
  if (shortUnit && shortUnit->empty()) return TimeUnit{};
  return timeUnitNamed(shortUnit.value_or(fold(heading)));
}

std::optional<Header> headerOf(const Cells& cells, char separator) {
  Header header{.separator = separator};
  bool isFirst = true, hasTime = false;
  for (const auto& cell : cells) {
    auto role = Role::unnamed;
    if (const auto unit = hasTime ? std::nullopt : timeHeading(cell, isFirst)) {
      header.timeUnit = *unit;
      hasTime = true;
      role = Role::time;
    } else if (isFirst && isIndex(fold(cell))) {
      role = Role::index;
    } else if (!cell.empty()) {
      role = isRemark(fold(cell)) ? Role::remark : Role::lane;
    }
    isFirst = isFirst && role == Role::index;
    header.columns.push_back({role, cell});
  }
  return hasTime && header.find(Role::lane) != Header::none ? std::optional(header) : std::nullopt;
}

// A title need not be good CSV.
Cells cellsOf(std::string_view line, char separator) {
  try {
    CsvReader reader(line, separator);
    reader.next();
    return {reader.cells().begin(), reader.cells().end()};
  } catch (const InputError&) {
    return {};
  }
}

std::optional<Header> headerIn(std::string_view line) {
  std::optional<Header> best;
  for (const char separator : separators) {
    auto header = headerOf(cellsOf(line, separator), separator);
    if (header && (!best || header->columns.size() > best->columns.size())) best = std::move(header);
  }
  return best;
}

// The separator by which the line is a row of points, if there is one.
std::optional<char> separatorOfRow(std::string_view line) {
  for (const char separator : separators) {
    const auto cells = cellsOf(line, separator);
    const auto filled = std::ranges::count_if(cells, [](const auto& cell) { return !cell.empty(); });
    if (filled > 1 && timeOf(cells[0])) return separator;
  }
  return {};
}

std::string_view addressField(std::string_view folded) {
  const auto* field = std::ranges::find(Address::fields, folded);
  return field == Address::fields.end() ? "" : *field;
}

void assignLongRoles(Header& header) {
  std::vector<std::pair<Role, std::string_view>> seen;
  for (auto& column : header.columns) {
    if (column.role != Role::lane) continue;
    const auto name = fold(column.heading);
    column.field = addressField(name);
    if (const auto unit = unitAfter("value", name)) {
      column.role = Role::value;
      header.valueUnit = *unit;
    } else if (isOneOf(name, {"parameter", "param", "name", "parameter name"})) {
      column.role = Role::parameter;
    } else if (isOneOf(name, {"curve", "shape"})) {
      column.role = Role::curve;
    } else if (isOneOf(name, {"unit", "units"})) {
      column.role = Role::unit;
    } else if (!column.field.empty()) {
      column.role = Role::address;
    } else if (isOneOf(name, {"notes", "label", "index"})) {
      column.role = Role::remark;
      continue;
    } else {
      fail(
          "{} is not a column that trimpot knows. Use time, parameter, value, unit, curve, mode, port, channel, key or "
          "note, or call it \"comment\" to have it passed over",
          quote(column.heading));
    }
    if (std::ranges::count(seen, std::pair(column.role, column.field)) > 0) {
      fail("the column {} is there twice. Delete one", quote(column.heading));
    }
    seen.emplace_back(column.role, column.field);
  }
  if (header.find(Role::value) == Header::none) fail(R"(there is a "parameter" column but no "value" column. Add it)");
}

// Broken rows are passed over here; they are reported, with their line, when the points are read.
Cells firstFilledCells(const Header& header) {
  Cells first(header.columns.size());
  try {
    for (auto rows = header.rows(); rows.next();) {
      for (std::size_t i = 0; !rows.isComment() && i < std::min(first.size(), rows.cells().size()); ++i) {
        if (first[i].empty()) first[i] = rows.cell(i);
      }
    }
  } catch (const InputError&) {
    return first;
  }
  return first;
}

// Plugins have parameters called Mode, Curve and Key, so here the cells must show that such a column is none.
void assignWideRoles(Header& header) {
  const auto isDoubtful = [](const Header::Column& column) {
    const auto name = fold(column.heading);
    return column.role == Role::lane && (name == "curve" || !addressField(name).empty());
  };
  const auto doubtful = std::ranges::count_if(header.columns, isDoubtful);
  if (doubtful == 0 || doubtful == std::ranges::count(header.columns, Role::lane, &Header::Column::role)) return;
  const auto first = firstFilledCells(header);
  for (std::size_t i = 0; i < first.size(); ++i) {
    auto& column = header.columns[i];
    if (!isDoubtful(column)) continue;
    const auto name = fold(column.heading);
    if (name == "curve") {
      if (shapeNamed(first[i])) column.role = Role::curve;
    } else if (name == "mode" ? modeNamed(first[i]).has_value() : name == column.heading && parseNumber(first[i])) {
      column.role = Role::address;
      column.field = addressField(name);
    }
  }
}

Header above(Header header, std::string_view body, int bodyLine) {
  header.body = body;
  header.bodyLine = bodyLine;
  return header;
}

Header complete(Header header) {
  const auto has = [&](auto isMatch) {
    return std::ranges::any_of(header.columns, [&](const auto& column) { return isMatch(fold(column.heading)); });
  };
  const bool isLong = has([](const auto& name) { return isOneOf(name, {"parameter", "param", "parameter name"}); }) ||
                      (has([](const auto& name) { return name == "name"; }) &&
                       has([](const auto& name) { return unitAfter("value", name).has_value(); }));
  isLong ? assignLongRoles(header) : assignWideRoles(header);
  return header;
}

// Rows such as "0,Threshold,-6 dB" need no header.
std::optional<Header> impliedHeader(std::string_view line, char separator) {
  const auto cells = cellsOf(line, separator);
  if (cells.size() < 3 || cells[1].empty() || parseNumber(cells[1]) || cells[2].empty()) return {};
  return headerOf({"time", "parameter", "value", "curve"}, separator);
}

// Each line down to the header is read in many ways, and an error in any of them only rules that way out.
void requireShort(std::string_view line) {
  const auto isTooWide = [&](char mark) {
    return std::cmp_greater_equal(std::ranges::count(line, mark), limits::columns);
  };
  if (line.size() <= mostHeaderMegabytes * limits::megabyte && std::ranges::none_of(separators, isTooWide)) return;
  fail("a header may have up to {} columns and {} MB. Write the table in the long form, a row for each point",
       limits::columns, mostHeaderMegabytes);
}

// Leaves `line` where an error lies.
Header search(std::string_view text, int& line) {
  std::optional<Header> commented;  // NumPy writes its header as a comment. It serves if no other is found.
  std::string_view title;
  int titleLine = 0;
  for (; !text.empty() && line <= limits::linesAboveHeader; ++line) {
    const auto here = text;
    const auto row = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(row.size() + 1, text.size()));
    requireShort(row);
    if (trim(row).find_first_not_of("\t;,|\" ") == npos) continue;
    if (startsComment(row)) {
      const auto words = row.substr(std::min(row.find_first_not_of("#/ "), row.size()));
      if (const auto header = commented && titleLine > 0 ? std::nullopt : headerIn(words))
        commented = above(*header, text, line + 1);
      continue;
    }
    const auto separator = separatorOfRow(row);
    if (!separator) {
      if (const auto header = headerIn(row)) return complete(above(*header, text, line + 1));
    } else if (const auto header = titleLine == 0 && !commented ? impliedHeader(row, *separator) : std::nullopt) {
      return complete(above(*header, here, line));
    }
    if (!separator || titleLine == 0) std::tie(title, titleLine) = std::pair(row, line);
    if (separator) break;
  }
  line = commented ? commented->bodyLine - 1 : std::max(titleLine, 1);
  if (commented) return complete(*commented);
  fail(
      "{} is not a header. Start with \"time,parameter,value\", or with \"time\" and a column for each parameter, "
      "set apart by commas, semicolons or tabs. A time's unit is s, ms, smp or beats",
      quote(title));
}

}  // namespace

std::size_t Header::find(Role role) const {
  const auto found = std::ranges::find(columns, role, &Column::role);
  return found == columns.end() ? none : static_cast<std::size_t>(found - columns.begin());
}

Header findHeader(std::string_view text, const std::string& source) {
  int line = 1;
  return withPlace([&] { return fmt::format("{}:{}", source, line); }, [&] { return search(text, line); });
}

}  // namespace trimpot::automation
