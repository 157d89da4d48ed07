#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/fail.h"
#include "base/text.h"
#include "io/automation/automation_file.h"
#include "io/automation/automation_parts.h"
#include "io/input_file.h"

namespace trimpot::automation {
namespace {

// Counts the lines that the parser has passed, since it tells its handler no places.
struct LineCounter {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  std::string_view::iterator at;
  int* line;
  bool afterLineEnd = false;  // A line end belongs to the line that it ends.

  reference operator*() const { return *at; }
  LineCounter& operator++() {
    *line += std::exchange(afterLineEnd, *at == '\n') ? 1 : 0;
    ++at;
    return *this;
  }
  bool operator==(const LineCounter& other) const { return at == other.at; }
};

// Takes the parser's events as they come: no tree is built, and nesting beyond the format's own is refused at once.
class JsonReader {
 public:
  explicit JsonReader(const std::string& source) : source_(source), lanes_(source) {}

  std::vector<WrittenLane> read(std::string_view text) {
    withPlace([&] { return placeIn(source_, line_); },
              [&] {
                constexpr bool strict = true, allowComments = true;
                nlohmann::json::sax_parse(LineCounter{text.begin(), &line_}, LineCounter{text.end()}, this,
                                          nlohmann::json::input_format_t::json, strict, allowComments);
              });
    marks_.check(source_, false);
    return lanes_.take();
  }

  bool null() { return scalar(""); }
  bool boolean(bool on) { return scalar(on ? "on" : "off"); }
  bool number_integer(std::int64_t number) { return scalar(std::to_string(number)); }
  bool number_unsigned(std::uint64_t number) { return scalar(std::to_string(number)); }
  bool number_float(double, std::string written) {
    std::ranges::replace(written, ',', '.');  // The parser puts in the locale's decimal mark.
    return scalar(written);
  }
  bool binary(const nlohmann::json::binary_t&) { misplaced(); }
  bool string(const std::string& text) {
    marks_.see(trim(text), line_);
    return scalar(trim(text));
  }

  bool key(const std::string& text) {
    if (inside() == Part::file) {
      parameter_ = trim(text);
      name_ = lanes_.nameOf(parameter_);
      return true;
    }
    field_ = fold(text);
    if (field_ != "points" && std::ranges::count(Address::fields, field_) == 0) {
      fail(R"({} is not a key of a lane. Use "points", "mode", "port", "channel", "key" or "note")", quote(text));
    }
    return true;
  }

  bool start_object(std::size_t) {
    if (inside() != Part::nothing && inside() != Part::file && inside() != Part::list) misplaced();
    open_.push_back(inside() == Part::nothing ? Part::file : Part::lane);
    hasPoints_ = false;
    return true;
  }

  bool end_object() {
    if (inside() == Part::lane && !hasPoints_) fail(R"(this lane has no "points". Add them, as [[time, value], ...])");
    for (auto& point : waiting_) lanes_.add(name_, address_, std::move(point));
    waiting_.clear();
    address_ = {};
    open_.pop_back();
    return true;
  }

  bool start_array(std::size_t) {
    if (inside() == Part::file) {
      open_.push_back(Part::list);
    } else if (inside() == Part::lane && field_ == "points") {
      open_.push_back(Part::points);
      hasPoints_ = true;
    } else if (inside() == Part::list || inside() == Part::points) {
      open_.push_back(Part::point);
      point_ = {.line = line_};
      items_ = 0;
    } else {
      misplaced();
    }
    return true;
  }

  bool end_array() {
    if (inside() == Part::point && items_ < 2) misplaced();
    const bool endsPoint = inside() == Part::point;
    open_.pop_back();
    if (endsPoint && inside() == Part::list)
      lanes_.add(name_, {}, std::move(point_));
    else if (endsPoint)
      waiting_.push_back(std::move(point_));
    return true;
  }

  bool parse_error(std::size_t, const std::string& token, const nlohmann::json::exception& error) {
    std::string_view cause = error.what();
    if (const auto dash = cause.find(" - "); dash != std::string_view::npos)
      cause.remove_prefix(dash + 3);
    else
      cause = "a number is too large";
    fail("this is not valid JSON near {}: {}. Look for a missing or spare comma, quote or bracket", quote(token),
         printable(cause.substr(0, cause.find("; last read"))));
  }

 private:
  enum class Part { nothing, file, list, lane, points, point };
  Part inside() const { return open_.back(); }

  bool scalar(std::string_view text) {
    if (inside() == Part::lane && field_ != "points") {
      address_.set(field_, text);
      return true;
    }
    if (inside() != Part::point || items_ == 3) misplaced();
    if (items_ == 0) point_.time = parseTime(text, {});
    if (items_ == 1) {
      lanes_.admit(text);
      point_.value = text;
    }
    if (items_ == 2) point_.shape = parseShape(text);
    ++items_;
    return true;
  }

  [[noreturn]] void misplaced() const {
    if (inside() == Part::point) fail("a point is [time, value] or [time, value, curve]");
    if (inside() == Part::lane && field_ != "points") fail("{} takes one number or word", quote(field_));
    fail("{} {}", parameter_.empty() ? "each parameter" : quote(parameter_),
         R"(needs a list of points, as in {"Threshold": [[0, "0 dB"], [2.5, "-30 dB"]]})");
  }

  const std::string& source_;
  LaneSet lanes_;
  DecimalMarks marks_;
  int line_ = 1;
  std::vector<Part> open_{Part::nothing};
  std::size_t name_ = 0;
  std::string parameter_, field_;
  Address address_;
  bool hasPoints_ = false;
  std::vector<WrittenPoint> waiting_;  // The address may follow its points.
  WrittenPoint point_;
  int items_ = 0;
};

}  // namespace

std::vector<WrittenLane> parseJson(std::string_view text, const std::string& source) {
  return JsonReader(source).read(text);
}

}  // namespace trimpot::automation
