#include "io/automation/automation_curve.h"

#include <algorithm>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot::automation {
namespace {

bool isLetterOrDigit(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || (c & 0x80);
}

std::string lettersIn(std::string_view name) {
  auto letters = fold(name);
  std::erase_if(letters, std::not_fn(isLetterOrDigit));
  return letters;
}

// What CREPE, pYIN and Sonic Visualiser write beside a curve.
bool isSideColumn(std::string_view heading) {
  const auto name = lettersIn(splitUnit(heading).name);
  return name.starts_with("voic") || isOneOf(name, {"confidence", "conf", "periodicity", "probability", "prob",
                                                    "strength", "label", "text", "notes"});
}

// The heading names no parameter, so its unit may stand anywhere: "F0_Hz", "norm gain", "levelDb" or just "dB".
std::string unitInHeading(std::string_view heading) {
  if (const auto unit = splitUnit(heading).unit; !unit.empty()) return std::string(unit);
  if (isUnitOrScale(heading)) return std::string(heading);
  std::string found;
  for (std::size_t first = 0, end = 0; first < heading.size(); first = std::max(end, first + 1)) {
    for (end = first; end < heading.size() && (isLetterOrDigit(heading[end]) || heading[end] == '%');) ++end;
    const auto word = heading.substr(first, end - first);
    // "min" and "st" start many names, so only the commonest units count here.
    if (isOneOf(fold(word), {"db", "hz", "khz", "ms", "%", "percent"}) || isNormalizedUnit(word))
      return std::string(word);
    for (const std::string_view ending : {"kHz", "KHz", "Khz", "Hz", "dB", "Db", "Ms", "Norm", "Normalized"}) {
      if (found.empty() && word.ends_with(ending)) found = ending;
    }
  }
  return found;
}

bool hasSixDecimals(std::string_view cell) {
  const auto mark = cell.find_first_of(".,");
  return mark != npos && cell.size() - mark == 7 && cell.find_first_not_of("-0123456789.,") == npos;
}

// Three columns of numbers may as well be a time, a value and a confidence, so labels need some sign of their own.
bool areAudacityLabels(const Header& header) {
  bool arePoints = true, looksPrinted = true, textsDiffer = false, textsHaveUnits = true, hasText = false;
  bool hasThirdCell = false;
  for (auto rows = header.rows(); rows.next();) {
    if (rows.isComment() || rows.cell(0).empty() || rows.cell(0) == spectralMark) continue;
    const auto start = parseNumber(rows.cell(0)), end = parseNumber(rows.cell(1));
    if (!start || !end || *end < *start || !rows.cell(3).empty()) return false;
    const auto text = rows.cell(2);
    const auto quantity = parseQuantity(text);
    hasThirdCell = hasThirdCell || rows.cells().size() > 2;
    hasText = hasText || !text.empty();
    arePoints = arePoints && *start == *end;
    looksPrinted = looksPrinted && hasSixDecimals(rows.cell(0)) && hasSixDecimals(rows.cell(1));
    textsDiffer = textsDiffer || (!text.empty() && !hasSixDecimals(text));
    textsHaveUnits = textsHaveUnits && ((quantity && isKnownUnit(quantity->unit)) || text.starts_with("norm:"));
  }
  if (!hasText && hasThirdCell && looksPrinted && header.separator == '\t')
    fail("these labels have no text. Write a value in each");
  return hasText && (arePoints || textsHaveUnits || (looksPrinted && textsDiffer));
}

}  // namespace

bool isSameName(std::string_view one, std::string_view other) {
  // Only a known unit is cut off: "Gain (L)" and "Gain (R)" are two parameters.
  const auto bare = [](std::string_view whole) {
    const auto [name, unit] = splitUnit(whole);
    return lettersIn(isUnitOrScale(unit) ? name : whole);
  };
  return lettersIn(one) == lettersIn(other) || bare(one) == bare(other);
}

std::string unitOfCurve(std::string_view heading, std::string_view parameter) {
  const bool addsPercent = heading.find('%') != npos && parameter.find('%') == npos;
  return lettersIn(heading) == lettersIn(parameter) && !addsPercent ? "" : unitInHeading(heading);
}

void chooseCurve(Header& header, const std::string& parameter) {
  using Column = Header::Column;
  std::vector<Column*> lanes;
  for (Column& column : header.columns) {
    if (column.role != Header::Role::lane) continue;
    const bool isUnit = isOneOf(fold(column.heading), {"unit", "units"}) && !isSameName(column.heading, parameter);
    column.role = isUnit ? Header::Role::unit : Header::Role::unused;
    if (!isUnit) lanes.push_back(&column);
  }
  const auto prefer = [&](auto isBetter) {
    const auto passes = [&](const Column* column) { return isBetter(column->heading); };
    if (std::ranges::any_of(lanes, passes)) std::erase_if(lanes, std::not_fn(passes));
  };
  prefer([&](const std::string& heading) { return fold(heading) == fold(parameter); });
  prefer([&](const std::string& heading) { return isSameName(heading, parameter); });
  prefer([](const std::string& heading) { return !isSideColumn(heading); });
  prefer([](const std::string& heading) { return lettersIn(splitUnit(heading).name) == "value"; });
  if (lanes.size() != 1) {
    std::vector<std::string> headings(lanes.size());
    std::ranges::transform(lanes, headings.begin(), &Column::heading);
    if (lanes.empty()) fail("there is no column of values. Add one");
    fail("the curve for {} could be {}. Give one column that name, or delete the others", quote(parameter),
         quotedList(headings));
  }
  Column& chosen = *lanes.front();
  chosen.role = Header::Role::lane;
  chosen.unit = agreedUnit(chosen.unit, unitOfCurve(chosen.heading, parameter));
}

void assumeCurveColumns(Header& header, const std::string& parameter) {
  using Role = Header::Role;
  header.isAssumed = true;
  if (areAudacityLabels(header)) {
    header.columns = {{Role::time}, {Role::end}, {Role::lane, parameter}};
    return;
  }
  constexpr std::size_t mostColumns = 6;
  header.columns = {{Role::time}, {Role::lane, parameter}};
  header.columns.resize(mostColumns + 1, {Role::unused});
  const auto first = header.firstFilledCells();
  if (!first.back().empty()) {
    fail("there are more than {} columns and no header. Write a row for each point: a time, then a value", mostColumns);
  }
  if (isUnitOrScale(first[2])) header.columns[2].role = Role::unit;
  if (!first[2].empty() && shapeNamed(first[2])) header.columns[2].role = Role::curve;
}

}  // namespace trimpot::automation
