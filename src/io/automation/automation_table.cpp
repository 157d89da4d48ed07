#include <algorithm>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/automation_file.h"
#include "io/automation/automation_header.h"
#include "io/input_file.h"

namespace trimpot::automation {
namespace {

using Role = Header::Role;

// True for cells such as "-6" and "5 dB", which may be one number that was cut at its decimal comma.
bool areHalves(std::string_view left, std::string_view right) {
  return !right.empty() && right.front() >= '0' && right.front() <= '9' && right.find('.') == std::string_view::npos &&
         !left.empty() && left.back() >= '0' && left.back() <= '9' &&
         left.find_first_of(".,") == std::string_view::npos;
}

class TableReader {
 public:
  TableReader(Header header, const Request& request)
      : header_(std::move(header)), request_(request), rows_(header_.rows()), lanes_(request.source) {}

  std::vector<WrittenLane> read() {
    withPlace([&] { return fmt::format("{}:{}", source_, rows_.line()); },
              [&] {
                while (rows_.next()) {
                  if (!isSkipped()) readRow();
                }
              });
    // A spare separator at the end of every row is a habit; at the end of some, it hints at a number cut in two.
    if (cutLine_ > 0 && !isEvenlyWide_) {
      fail("{}:{}: the row has more cells than the header. {}", source_, cutLine_, cutAdvice_);
    }
    marks_.check(source_, header_.separator == ';');
    lanes_.reportEmptyNames(request_.warn);
    if (!unused_.empty() && request_.warn) {
      request_.warn(
          {Code::automationGuessed,
           fmt::format("{}: there is no header, so column 1 is taken as the time and column 2 as {}. The rest, such as "
                       "{}, is not used. Add a header to choose",
                       source_, quote(request_.curve), quote(unused_))});
    }
    return lanes_.take();
  }

 private:
  bool isSkipped() const {
    const auto& cells = rows_.cells();
    if (rows_.isComment()) {
      if (parameter_ == 0 && timeOf(rows_.cell(time_))) {
        fail("{} may be a comment or a parameter. Put the name in quotes, or delete the row", quote(cells[0]));
      }
      return true;
    }
    if (const auto time = rows_.cell(time_); !time.empty() && time.front() >= '0' && time.front() <= '9') return false;
    if (end_ != Header::none && cells[0] == spectralMark) return true;
    // Files that were joined repeat their header, and a spreadsheet quotes a comment that holds a comma.
    if (std::ranges::equal(cells, header_.columns, {}, {}, &Header::Column::heading)) return true;
    for (std::size_t i = startsComment(cells[0]) ? 1 : 0; i < cells.size(); ++i) {
      if (!cells[i].empty() && !isGap(cells[i]) && roleOf(i) != Role::index && roleOf(i) != Role::remark) return false;
    }
    return true;
  }

  Role roleOf(std::size_t column) const {
    return column < header_.columns.size() ? header_.columns[column].role : Role::unnamed;
  }

  // Empty unless the row may hold a number with an unquoted decimal comma.
  std::string adviceOnCut() const {
    const auto& cells = rows_.cells();
    for (auto i = cells.size() - 1; header_.separator == ',' && i > 0; --i) {
      const auto role = roleOf(i - 1);
      if (role != Role::time && role != Role::value && role != Role::lane && role != Role::unnamed) continue;
      if (!areHalves(cells[i - 1], cells[i])) continue;
      return fmt::format("If {} is one number, write it with a decimal point or put it in quotes",
                         quote(fmt::format("{},{}", cells[i - 1], cells[i])));
    }
    return {};
  }

  // True if the cell holds the decimals of the number before it, in a column where no number belongs.
  bool isFraction(std::size_t column) const {
    const auto cell = rows_.cell(column);
    if (header_.separator != ',' || !areHalves(rows_.cell(column - 1), cell)) return false;
    const auto role = roleOf(column), before = roleOf(column - 1);
    if (role == Role::parameter)
      return before == Role::time && timeOf(cell) && !rows_.cell(column + 2).empty() &&
             !shapeNamed(rows_.cell(column + 2));
    if (before != Role::value && before != Role::lane) return false;
    if (role != Role::remark) return role == Role::curve || role == Role::unit;
    const auto quantity = parseQuantity(cell);
    return quantity && quantity->unit.size() <= std::string_view("kHz").size();
  }

  void checkWidth() {
    const auto& cells = rows_.cells();
    for (std::size_t i = 1; i < cells.size(); ++i) {
      if (header_.isAssumed && roleOf(i) == Role::unused && unused_.empty() && !startsComment(cells[i]))
        unused_ = cells[i];
      if (isFraction(i)) fail("a comma cuts a number in two. {}", adviceOnCut());
      if (roleOf(i) != Role::unnamed || cells[i].empty()) continue;
      if (startsComment(cells[i])) return;
      const auto advice = adviceOnCut();
      fail("{} is in column {}, which has no heading. {}", quote(cells[i]), i + 1,
           advice.empty() ? "Name the column in the header, or put a cell that holds a separator in quotes" : advice);
    }
    // Between spaces a cell cannot be empty, so a short row would move values into other columns.
    for (auto i = cells.size(); header_.separator == ' ' && i < header_.columns.size(); ++i) {
      if (roleOf(i) == Role::lane) fail("the row has fewer cells than the header. Write nan where there is no value");
    }
    isEvenlyWide_ = isEvenlyWide_ && (width_ == 0 || width_ == cells.size());
    width_ = cells.size();
    if (cutLine_ == 0 && width_ > header_.columns.size()) {
      cutAdvice_ = adviceOnCut();
      if (!cutAdvice_.empty()) cutLine_ = rows_.line();
    }
  }

  void readRow() {
    checkWidth();
    const auto& cells = rows_.cells();
    const auto time = rows_.cell(time_);
    if (time.empty()) fail("the time is missing. Give every row one");
    WrittenPoint point{parseTime(time, header_.timeUnit), {}, parseShape(rows_.cell(curve_)), rows_.line()};
    marks_.see(time, point.line);
    Address address;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (roleOf(i) == Role::address) address.set(header_.columns[i].field, cells[i]);
    }
    const auto end = endOfLabel(point.time);
    const auto add = [&](std::size_t name, std::size_t column) {
      if (isGap(rows_.cell(column))) return;
      const auto& unit = header_.columns[column].unit;
      auto value =
          request_.inUnit(rows_.cell(column), rows_.cell(unit_).empty() ? std::string_view(unit) : rows_.cell(unit_));
      lanes_.admit(value);
      marks_.see(value, point.line);
      lanes_.add(name, address, {point.time, value, point.shape, point.line});
      if (!end) return;
      lanes_.admit(value);
      lanes_.add(name, address, {*end, std::move(value), point.shape, point.line});
    };
    if (parameter_ != Header::none) {
      add(lanes_.nameOf(rows_.cell(parameter_)), value_);
      return;
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (roleOf(i) == Role::lane && !cells[i].empty()) add(nameOfColumn(i), i);
    }
  }

  // A label that covers a region holds its value to the region's end.
  std::optional<Time> endOfLabel(Time start) {
    if (end_ == Header::none) return {};
    const Time end = parseTime(rows_.cell(end_), {});
    if (start.amount < region_.second && end.amount > region_.first)
      fail("this label overlaps the one before it. Move one of them");
    if (end == start) return {};
    region_ = {start.amount, end.amount};
    return end;
  }

  std::size_t nameOfColumn(std::size_t column) {
    auto& name = names_[column];
    if (name != Header::none) return name;
    name = lanes_.nameOf(request_.curve.empty() ? header_.columns[column].heading : request_.curve);
    // Names are numbered as they come, so an earlier number is a repeat.
    if (name != namedColumns_++)
      fail("the column {} is there twice. Delete one", quote(header_.columns[column].heading));
    return name;
  }

  const Header header_;
  const Request& request_;
  const std::string& source_ = request_.source;
  const std::size_t time_ = header_.find(Role::time), parameter_ = header_.find(Role::parameter),
                    value_ = header_.find(Role::value), unit_ = header_.find(Role::unit),
                    curve_ = header_.find(Role::curve), end_ = header_.find(Role::end);
  CsvReader rows_;
  LaneSet lanes_;
  DecimalMarks marks_;
  std::vector<std::size_t> names_ = std::vector(header_.columns.size(), Header::none);
  std::size_t namedColumns_ = 0;
  std::size_t width_ = 0;
  bool isEvenlyWide_ = true;
  int cutLine_ = 0;
  std::string cutAdvice_;
  std::string unused_;  // The first cell that a file without a header holds beside its curve.
  std::pair<double, double> region_;
};

}  // namespace

std::vector<WrittenLane> parseTable(std::string_view text, const Request& request) {
  return TableReader(findHeader(text, request), request).read();
}

}  // namespace trimpot::automation
