#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/automation_file.h"
#include "io/automation/automation_parts.h"
#include "io/input_file.h"
#include "io/json_token.h"

namespace trimpot::automation {
namespace {

// Python writes a gap as NaN, which is not JSON.
std::string withNullForNan(std::string_view text) {
  std::string json;
  while (!text.empty()) {
    std::size_t length = 1;
    if (text.starts_with("//")) length = text.find('\n');
    if (text.starts_with("/*")) length = text.find("*/");
    if (text.starts_with('"')) {
      while (length < text.size() && text[length] != '"') length += text[length] == '\\' ? 2 : 1;
      ++length;
    }
    const bool isNan = text.starts_with("NaN");
    json += isNan ? "null" : text.substr(0, length);
    text.remove_prefix(isNan ? 3 : std::min(length, text.size()));
  }
  return json;
}

// Plugalyzer counts a bare time in samples.
Time keyframeTime(std::string_view key, std::optional<double> inputSeconds) {
  const auto quantity = parseQuantity(key);
  if (quantity && quantity->unit == "%") {
    if (quantity->number == 0) return {};
    if (quantity->number < 0 || quantity->number > 100) fail("{} lies outside the input. Write 0% to 100%", quote(key));
    if (inputSeconds) return {*inputSeconds * quantity->number / 100};
    fail(
        "{} is a share of the audio input's length, which is not known here. Write that time in seconds, like \"2.5s\"",
        quote(key));
  }
  if (quantity && quantity->unit.empty() && key.find_first_of(".,") != npos)
    fail("a time without a unit counts samples here, and {} is not a whole number. Write \"{}s\" for seconds",
         quote(key), printable(key));
  return parseTime(key, {Time::Unit::samples});
}

// Takes the parser's events as they come: no tree is built, and nesting beyond the format's own is refused at once.
class JsonReader {
 public:
  explicit JsonReader(const Request& request) : request_(request), lanes_(request.source) {}

  std::vector<WrittenLane> read(std::string_view text) {
    withPlace([&] { return placeIn(source_, line_); },
              [&] {
                constexpr bool strict = true, allowComments = true;
                nlohmann::json::sax_parse(LineCounter{text.begin(), &line_}, LineCounter{text.end()}, this,
                                          nlohmann::json::input_format_t::json, strict, allowComments);
              });
    marks_.check(source_, false);
    lanes_.reportEmptyNames(request_.warn);
    auto lanes = lanes_.take();
    if (form_ == Form::plugalyzer) std::ranges::for_each(lanes, holdFromStart);
    // Without keyframes, little shows that the file is Plugalyzer's.
    if (hasNormalized_ && !hasKeyframes_ && request_.warn) {
      request_.warn(
          {Code::automationGuessed,
           fmt::format("{}: its numbers are read as Plugalyzer reads them, as normalised values from 0 to 1. Put a "
                       "displayed value in quotes",
                       source_)});
    }
    return lanes;
  }

  bool null() { return scalar(isAtValue() ? "nan" : ""); }
  bool boolean(bool on) { return scalar(on ? "on" : "off"); }
  bool number_integer(std::int64_t number) { return numeral(std::to_string(number)); }
  bool number_unsigned(std::uint64_t number) { return numeral(std::to_string(number)); }
  bool number_float(double, std::string written) {
    std::ranges::replace(written, ',', '.');  // The parser puts in the locale's decimal mark.
    return numeral(written);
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
    const bool startsKeyframes = inside() == Part::lane && field_.empty() && open_.size() == 3 && parseQuantity(text);
    if (startsKeyframes && !source_.empty()) open_.back() = Part::keyframes;
    if (inside() == Part::keyframes) {
      point_ = {.time = keyframeTime(text, request_.inputSeconds), .line = line_};
      hasKeyframes_ = true;
      return true;
    }
    field_ = fold(text);
    if (field_ != "points") Address::requireField(field_);
    return true;
  }

  bool start_object(std::size_t) {
    if (inside() != Part::nothing && inside() != Part::file && inside() != Part::list) misplaced();
    open_.push_back(inside() == Part::nothing ? Part::file : Part::lane);
    hasPoints_ = false;
    field_.clear();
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
    choose(Form::own);
    if (inside() == Part::nothing && !request_.curve.empty()) {
      name_ = lanes_.nameOf(request_.curve);
      open_.push_back(Part::list);
    } else if (inside() == Part::file) {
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
    if (endsPoint && isGap(point_.value)) return true;
    if (endsPoint && inside() == Part::list)
      lanes_.add(name_, {}, std::move(point_));
    else if (endsPoint)
      waiting_.push_back(std::move(point_));
    return true;
  }

  bool parse_error(std::size_t, const std::string& token, const nlohmann::json::exception& error) {
    fail("this is not valid JSON near {}. {}", quoteJsonToken(token), adviceForJson(token, error.id));
  }

 private:
  enum class Part { nothing, file, list, lane, points, point, keyframes };
  enum class Form { unknown, own, plugalyzer };
  Part inside() const { return open_.back(); }

  // Plugalyzer gives a parameter one value, or an object with times as its keys.
  bool isAtKeyframe() const { return inside() == Part::keyframes || (inside() == Part::file && !source_.empty()); }
  bool isAtValue() const { return isAtKeyframe() || (inside() == Part::point && items_ == 1); }

  // Numbers are normalised in one form and displayed in the other, so a file may not mix them.
  void choose(Form form) {
    const Form before = std::exchange(form_, form);
    if (before != Form::unknown && before != form) {
      fail(
          R"(lists of points cannot stand beside single values or keyframes. Give each parameter a list of points, as in [[0, "-6 dB"]])");
    }
  }

  bool numeral(const std::string& text) {
    if (!isAtKeyframe()) return scalar(text);
    choose(Form::plugalyzer);
    if (const auto number = parseNumber(text); number < 0 || number > 1) {
      fail(
          "a number for {} is a normalised value from 0 to 1 here, as in Plugalyzer. Write \"{}\" in quotes for the "
          "displayed value, or give a list of points",
          quote(parameter_), text);
    }
    hasNormalized_ = true;
    return scalar("norm:" + text);
  }

  bool scalar(std::string_view text) {
    if (isAtKeyframe()) {
      choose(Form::plugalyzer);
      lanes_.admit(text);
      const Time time = inside() == Part::keyframes ? point_.time : Time{};
      if (!isGap(text)) lanes_.add(name_, {}, {time, std::string(text), Shape::linear, line_});
      return true;
    }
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
    if (inside() == Part::keyframes) fail("a keyframe takes one number or string");
    if (inside() == Part::point) fail("a point is [time, value] or [time, value, curve]");
    if (inside() == Part::lane && field_ != "points") fail("{} takes one number or word", quote(field_));
    fail("{} {}", parameter_.empty() ? "each parameter" : quote(parameter_),
         R"(needs a list of points, as in {"Threshold": [[0, "0 dB"], [2.5, "-30 dB"]]})");
  }

  const Request& request_;
  const std::string& source_ = request_.source;
  LaneSet lanes_;
  DecimalMarks marks_;
  int line_ = 1;
  std::vector<Part> open_{Part::nothing};
  std::size_t name_ = 0;
  std::string parameter_, field_;
  Address address_;
  Form form_ = Form::unknown;
  bool hasPoints_ = false, hasKeyframes_ = false, hasNormalized_ = false;
  std::vector<WrittenPoint> waiting_;  // The address may follow its points.
  WrittenPoint point_;
  int items_ = 0;
};

}  // namespace

std::vector<WrittenLane> parseJson(std::string_view text, const Request& request) {
  if (text.find("NaN") == npos) return JsonReader(request).read(text);
  return JsonReader(request).read(withNullForNan(text));
}

}  // namespace trimpot::automation
