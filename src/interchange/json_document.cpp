#include "interchange/json_document.h"

#include <set>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/input_file.h"
#include "io/json_token.h"

namespace trimpot {
namespace {

// Finds what is wrong before any tree is built.
class Checker {
 public:
  /// With `line`, which the parser's input keeps up to date, it notes where each object and each key stands.
  explicit Checker(int depth, const int* line = nullptr) : depth_(depth), line_(line) {}

  std::vector<int> lines;

  bool null() { return true; }
  bool boolean(bool) { return true; }
  bool number_integer(std::int64_t) { return true; }
  bool number_unsigned(std::uint64_t) { return true; }
  bool number_float(double, const std::string&) { return true; }
  bool string(const std::string&) { return true; }
  bool binary(const Json::binary_t&) { return true; }

  bool start_object(std::size_t size) {
    if (line_) lines.push_back(*line_);
    if (keys_.size() == 2 && lastKeys_[0] == "tracks") count(tracks_, limits::tracks, "tracks");
    if (keys_.size() >= 3 && lastKeys_[keys_.size() - 2] == "clips") count(clips_, limits::clips, "clips");
    return start_array(size);
  }
  bool start_array(std::size_t) {
    if (std::ssize(keys_) == depth_) fail("this is nested more than {} deep. Flatten it", depth_);
    keys_.emplace_back();
    lastKeys_.emplace_back();
    return true;
  }
  bool end_object() {
    keys_.pop_back();
    lastKeys_.pop_back();
    return true;
  }

  bool end_array() { return end_object(); }

  bool key(const std::string& name) {
    if (line_) lines.push_back(*line_);
    lastKeys_.back() = name;
    if (!keys_.back().insert(name).second) fail("{} is given twice. Give it once", quote(name));
    if (keys_.back().size() > limits::jobKeys) fail("an object may have up to {} keys", limits::jobKeys);
    return true;
  }

  bool parse_error(std::size_t place, const std::string& token, const Json::exception& error) {
    fail("this is not valid JSON{}, near {}. {}{}", line_ ? "" : fmt::format(" at byte {}", place),
         quoteJsonToken(token), adviceForJson(token, error.id), line_ ? "" : "; a job takes one line");
  }

 private:
  static void count(std::size_t& seen, std::size_t most, const char* what) {
    if (++seen > most) fail("a project holds up to {} {}, and this has more. Render it in parts", most, what);
  }

  std::size_t tracks_ = 0, clips_ = 0;
  int depth_;
  const int* line_;
  std::vector<std::set<std::string>> keys_;  // For each object and list that is open.
  std::vector<std::string> lastKeys_;
};

// In the order in which the checker met them.
void noteLines(const Json& value, std::vector<int>::const_iterator& next, JsonLines& lines) {
  if (value.is_object()) lines[&value] = *next++;
  if (!value.is_structured()) return;
  for (const Json& inner : value) {
    if (value.is_object()) lines[&inner] = *next++;
    noteLines(inner, next, lines);
  }
}

}  // namespace

JsonDocument::JsonDocument(std::string_view text, const std::string& source) {
  constexpr bool strict = true, allowComments = true;
  int line = 1;
  Checker checker(limits::jobDepth, &line);
  withPlace([&] { return fmt::format("{}:{}", source, line); },
            [&] {
              if (trim(text).empty()) fail("the file is empty. Write a project as one JSON object");
              Json::sax_parse(LineCounter{text.begin(), &line}, LineCounter{text.end()}, &checker,
                              Json::input_format_t::json, strict, allowComments);
            });
  root = Json::parse(text, nullptr, true, allowComments);
  if (!root.is_object()) fail("{}: is not a project. Write one as a JSON object, from {{ to }}", source);
  auto next = checker.lines.cbegin();
  noteLines(root, next, lines);
}

Json parseObject(std::string_view text, int depth) {
  if (!text.starts_with('{')) fail("{} is not a JSON object. Write one on each line, from {{ to }}", quote(text));
  Checker checker(depth);
  Json::sax_parse(text, &checker);
  return Json::parse(text);
}

std::string lineOf(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace trimpot
