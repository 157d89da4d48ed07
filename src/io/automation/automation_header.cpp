#include "io/automation/automation_header.h"

#include <algorithm>
#include <utility>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/automation_curve.h"
#include "io/input_file.h"

namespace trimpot::automation {
namespace {

using Role = Header::Role;
using Cells = std::vector<std::string>;
constexpr std::string_view separators = "\t;,|";
constexpr std::size_t mostHeaderMegabytes = 1;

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
  auto shortUnit = unitAfter("t", heading);
  if (!shortUnit) shortUnit = unitAfter("times", heading);
  if (!shortUnit) shortUnit = unitAfter("timestamp", heading);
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
      column.unit = agreedUnit(column.unit, *unit);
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

// Plugins have parameters called Mode, Curve and Key, so here the cells must show that such a column is none.
void assignWideRoles(Header& header) {
  const auto isDoubtful = [](const Header::Column& column) {
    const auto name = fold(column.heading);
    return column.role == Role::lane && (name == "curve" || !addressField(name).empty());
  };
  const auto doubtful = std::ranges::count_if(header.columns, isDoubtful);
  if (doubtful == 0 || doubtful == std::ranges::count(header.columns, Role::lane, &Header::Column::role)) return;
  const auto first = header.firstFilledCells();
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

std::string_view takeLine(std::string_view& text) {
  const auto line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

bool isBlank(std::string_view line) { return trim(line).find_first_not_of("\t;,|\" ") == npos; }

std::string_view withoutCommentMark(std::string_view line) {
  return startsComment(line) ? line.substr(std::min(line.find_first_not_of("#/ "), line.size())) : line;
}

// Spaces count too here, so this is asked only where no title can be mistaken for a row.
std::optional<char> anySeparatorOfRow(std::string_view line) {
  const auto separator = separatorOfRow(line);
  if (separator && separator != ',') return separator;
  const auto words = cellsOf(line, ' ');
  const bool isSpaced = words.size() > 1 && parseNumber(words[0]) && !words[0].ends_with(',');
  return isSpaced && (!separator || parseNumber(words[1]) || isGap(words[1])) && !words[1].starts_with(',') ? ' '
                                                                                                            : separator;
}

// "dB" from "(dB)" or "[dB]". A dash stands for no unit.
std::string_view bareUnit(std::string_view cell) {
  const auto [name, unit] = splitUnit(cell);
  if (name.empty()) cell = unit;
  return cell == "-" ? "" : cell;
}

// The cells of a row such as "s,dB" or "(ms) (norm)"; none if the line is anything else.
Cells unitsIn(std::string_view line, const Header& header) {
  const auto time = header.find(Role::time);
  for (const char separator : {header.separator, ',', ' '}) {
    auto cells = cellsOf(withoutCommentMark(line), separator);
    if (cells.size() < 2 || cells.size() <= time) continue;
    for (auto& cell : cells) cell = std::string(bareUnit(cell));
    while (cells.size() > header.columns.size() && cells.back().empty()) cells.pop_back();
    if (cells.size() > header.columns.size()) continue;
    const auto isWord = [](const std::string& cell) { return isNormalizedUnit(cell) || !parseQuantity(cell); };
    const auto isKnown = [](const std::string& cell) { return cell.empty() || isUnitOrScale(cell); };
    const bool isSure = timeUnitNamed(fold(cells[time])) && separator == header.separator && !startsComment(line);
    const bool isTimeFree = cells[time].empty() || timeUnitNamed(fold(cells[time]));
    if (isSure ? std::ranges::all_of(cells, isWord) : isTimeFree && std::ranges::all_of(cells, isKnown)) return cells;
  }
  return {};
}

void takeRowOfUnits(Header& header) {
  auto rest = header.body;
  int line = header.bodyLine;
  auto row = takeLine(rest);
  for (; isBlank(row) && !rest.empty(); ++line) row = takeLine(rest);
  const auto units = isBlank(row) ? Cells{} : unitsIn(row, header);
  if (units.empty()) return;
  for (std::size_t i = 0; i < units.size(); ++i) {
    auto& column = header.columns[i];
    if (units[i].empty()) continue;
    if (column.role == Role::time) {
      const auto unit = *timeUnitNamed(fold(units[i]));
      const bool isStated = !isOneOf(fold(column.heading), {"time", "t", "times", "timestamp"});
      if (isStated && unit != header.timeUnit)
        fail("{} is said to be in {} on the next line. Take one unit out", quote(column.heading), quote(units[i]));
      header.timeUnit = unit;
    } else {
      const auto stated = splitUnit(column.heading).unit;
      column.unit = agreedUnit(units[i], isUnitOrScale(stated) ? stated : "");
    }
  }
  header = above(header, rest, line + 1);
}

// NumPy writes the header as it was given, whatever separates the numbers below it.
void adoptSeparatorOfRows(Header& header) {
  std::string_view first;
  for (auto rest = header.body; !rest.empty();) {
    const auto row = takeLine(rest);
    if (isBlank(row) || startsComment(row)) continue;
    if (row.find(header.separator) != npos) return;
    if (first.empty()) first = row;
  }
  const auto separator = anySeparatorOfRow(first);
  if (separator && cellsOf(first, *separator).size() == header.columns.size() && !timeOf(first))
    header.separator = *separator;
}

Header complete(Header header, const Request& request) {
  takeRowOfUnits(header);
  adoptSeparatorOfRows(header);
  const auto has = [&](auto isMatch) {
    return std::ranges::any_of(header.columns, [&](const auto& column) { return isMatch(fold(column.heading)); });
  };
  const bool isLong = has([](const auto& name) { return isOneOf(name, {"parameter", "param", "parameter name"}); }) ||
                      (has([](const auto& name) { return name == "name"; }) &&
                       has([](const auto& name) { return unitAfter("value", name).has_value(); }));
  isLong ? assignLongRoles(header) : assignWideRoles(header);
  if (!isLong && !request.curve.empty()) chooseCurve(header, request.curve);
  return header;
}

// Rows such as "0,Threshold,-6 dB" need no header. In a curve, "0,Saw,verse" is a time, a value and a label.
std::optional<Header> impliedHeader(std::string_view line, char separator, const Request& request) {
  const auto cells = cellsOf(line, separator);
  if (cells.size() < 3 || cells[1].empty() || parseNumber(cells[1]) || isGap(cells[1]) || cells[2].empty()) return {};
  if (!request.curve.empty() && !isSameName(cells[1], request.curve) &&
      (parseQuantity(cells[1]) || cells[1].find(':') != npos || !parseQuantity(cells[2])))
    return {};
  return headerOf({"time", "parameter", "value", "curve"}, separator);
}

// A header with spaces between its names, which must be as many as the row's cells. A unit in brackets belongs to the
// name before it, and so does every further word if there is only one column of values.
std::optional<Header> spacedHeader(std::string_view line, const Cells& row, char separator) {
  Cells names;
  for (const auto& word : cellsOf(line, ' ')) {
    const bool isOpen =
        !names.empty() && names.back().find_first_of("([") != npos && names.back().find_first_of(")]") == npos;
    if (!names.empty() && (isOpen || word.starts_with('(') || word.starts_with('['))) {
      names.back() += ' ' + word;
    } else {
      names.push_back(word);
    }
  }
  const bool endsInUnit = row.size() == 3 && isUnitOrScale(row[2]) && (names.empty() || fold(names.back()) != "unit");
  const auto width =
      static_cast<std::size_t>(std::ranges::find_if(row, startsComment) - row.begin()) - (endsInUnit ? 1 : 0);
  // In "time ms Gain dB" and "time in ms Gain", the units are words of their own.
  for (std::size_t i = 1; i < names.size() && names.size() > width;) {
    if (names[i] != "in" && !isUnitOrScale(names[i]) && !timeUnitNamed(fold(names[i])) && (width != 2 || i != 2)) {
      ++i;
      continue;
    }
    names[i - 1] += ' ' + names[i];
    names.erase(names.begin() + static_cast<std::ptrdiff_t>(i));
  }
  const auto isOptional = [](const std::string& name) { return isOneOf(fold(name), {"curve", "comment", "label"}); };
  if (names.size() < width || !std::all_of(names.begin() + static_cast<std::ptrdiff_t>(width), names.end(), isOptional))
    return {};
  auto header = headerOf(names, separator);
  if (header && endsInUnit) header->columns.push_back({Role::unit});
  return header;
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

// A line above the first row of points, and the text below it.
struct TopLine {
  std::string_view text, below;
  int number = 0;
};

// Looks for a header with a separator other than spaces. Leaves `line` where an error lies.
std::optional<Header> searchSeparated(std::string_view text, const Request& request, int& line) {
  std::optional<Header> commented;  // NumPy writes its header as a comment. It serves if no other is found.
  bool hasTitle = false;
  for (; !text.empty() && line <= limits::linesAboveHeader; ++line) {
    const auto here = text;
    const auto row = takeLine(text);
    requireShort(row);
    if (isBlank(row) || (commented && !unitsIn(row, *commented).empty())) continue;
    if (startsComment(row)) {
      if (const auto header = commented && hasTitle ? std::nullopt : headerIn(withoutCommentMark(row)))
        commented = above(*header, text, line + 1);
      continue;
    }
    if (const auto separator = separatorOfRow(row)) {
      const auto header = hasTitle || commented ? std::nullopt : impliedHeader(row, *separator, request);
      if (header && anySeparatorOfRow(row) == separator) return above(*header, here, line);
      break;
    }
    if (const auto header = headerIn(row)) return above(*header, text, line + 1);
    hasTitle = true;
  }
  line = commented ? commented->bodyLine - 1 : 1;
  return commented;
}

[[noreturn]] void failHeader(std::string_view text) {
  fail(
      "{} is not a header. Start with \"time,parameter,value\", or with \"time\" and a column for each parameter, "
      "set apart by commas, semicolons, tabs or spaces. A time's unit is s, ms, smp or beats",
      quote(text));
}

// A comment such as "# Zeit (ms), Pegel (dB)" must not be passed over, since the numbers would lose their units.
bool statesUnits(std::string_view comment) {
  std::string words(withoutCommentMark(comment));
  std::ranges::replace_if(words, [](char c) { return separators.find(c) != npos; }, ' ');
  const auto cells = cellsOf(words, ' ');
  constexpr std::size_t mostWords = 4;
  return std::ranges::any_of(cells, [&](const std::string& cell) {
    return isUnitOrScale(splitUnit(cell).unit) || (cells.size() <= mostWords && isUnitOrScale(cell));
  });
}

// For files with a header set apart by spaces, or with none.
Header searchFromFirstRow(std::string_view text, const Request& request, int& line) {
  std::vector<TopLine> top;
  std::string_view row, body;
  std::optional<char> separator;
  for (; !separator && !text.empty() && line <= limits::linesAboveHeader; ++line) {
    body = text;
    row = takeLine(text);
    requireShort(row);
    if (isBlank(row)) continue;
    separator = startsComment(row) ? std::nullopt : anySeparatorOfRow(row);
    if (!separator) top.push_back({row, text, line});
  }
  const int rowLine = line - 1;
  const auto isTitle = [](const TopLine& one) { return !startsComment(one.text); };
  if (!separator) {
    const auto first = std::ranges::find_if(top, isTitle);
    line = first == top.end() ? 1 : first->number;
    if (first != top.end() && parseNumber(first->text))
      fail("there are values here but no times. Write a time and a value on each line");
    failHeader(first == top.end() ? row : first->text);
  }
  const auto cells = cellsOf(row, *separator);
  std::optional<Header> found;
  for (auto one = top.rbegin(); one != top.rend(); ++one) {
    const auto header = spacedHeader(withoutCommentMark(one->text), cells, *separator);
    // A row of units such as "s dB" reads as a header too, so look at the line above it.
    if (found && !(header && !unitsIn((one - 1)->text, *header).empty())) break;
    if (header) found = above(*header, one->below, one->number + 1);
  }
  if (found) {
    line = found->bodyLine - 1;
    return complete(*found, request);
  }
  // Any other line may be a header in words that are not known here, unless a spreadsheet shows it to be one cell.
  auto blamed = std::find_if(top.rbegin(), top.rend(), [&](const TopLine& one) {
    const auto parts = cellsOf(one.text, *separator);
    const bool isOneCell =
        parts.size() > 1 && std::all_of(parts.begin() + 1, parts.end(), [](const auto& part) { return part.empty(); });
    return isTitle(one) && (!isOneCell || statesUnits(one.text)) && !one.text.starts_with("sep=");
  });
  if (blamed == top.rend() && !top.empty() && statesUnits(top.back().text)) blamed = top.rbegin();
  if (blamed != top.rend()) {
    line = blamed->number;
    failHeader(blamed->text);
  }
  line = rowLine;
  if (const auto header = impliedHeader(row, *separator, request)) return complete(above(*header, body, line), request);
  if (request.curve.empty()) {
    fail("{} is not a header, so the file names no parameter. {}. Or add a first line such as \"time,Gain\"",
         quote(row), adviceOnCurves());
  }
  Header header = above({.separator = *separator}, body, line);
  assumeCurveColumns(header, request.curve);
  return header;
}

}  // namespace

std::size_t Header::find(Role role) const {
  const auto found = std::ranges::find(columns, role, &Column::role);
  return found == columns.end() ? none : static_cast<std::size_t>(found - columns.begin());
}

// Broken rows are passed over here; they are reported, with their line, when the points are read.
std::vector<std::string> Header::firstFilledCells() const {
  Cells first(columns.size());
  try {
    for (auto reader = rows(); reader.next();) {
      for (std::size_t i = 0; !reader.isComment() && i < std::min(first.size(), reader.cells().size()); ++i) {
        if (first[i].empty()) first[i] = reader.cell(i);
      }
    }
  } catch (const InputError&) {
    return first;
  }
  return first;
}

Header findHeader(std::string_view text, const Request& request) {
  int line = 1;
  return withPlace([&] { return placeIn(request.source, line); },
                   [&] {
                     const auto header = searchSeparated(text, request, line);
                     return header ? complete(*header, request) : searchFromFirstRow(text, request, line);
                   });
}

}  // namespace trimpot::automation
