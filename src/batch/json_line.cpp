#include "batch/json_line.h"

#include <set>

#include "base/fail.h"
#include "base/text.h"
#include "batch/job_file.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

// Finds what is wrong before any tree is built.
class Checker {
 public:
  explicit Checker(int depth) : depth_(depth) {}

  bool null() { return true; }
  bool boolean(bool) { return true; }
  bool number_integer(std::int64_t) { return true; }
  bool number_unsigned(std::uint64_t) { return true; }
  bool number_float(double, const std::string&) { return true; }
  bool string(const std::string&) { return true; }
  bool binary(const Json::binary_t&) { return true; }

  bool start_object(std::size_t) {
    if (std::ssize(keys_) == depth_) fail("this is nested more than {} deep. Flatten it", depth_);
    keys_.emplace_back();
    return true;
  }
  bool end_object() {
    keys_.pop_back();
    return true;
  }
  bool start_array(std::size_t size) { return start_object(size); }
  bool end_array() { return end_object(); }

  bool key(const std::string& name) {
    if (!keys_.back().insert(name).second) fail("{} is given twice. Give it once", quote(name));
    if (keys_.back().size() > limits::jobKeys) fail("an object may have up to {} keys", limits::jobKeys);
    return true;
  }

  bool parse_error(std::size_t place, const std::string& token, const Json::exception&) {
    const bool isCurly = token.find('\xe2') != std::string::npos;
    fail("this is not valid JSON at byte {}, near {}. {}", place, quote(validUtf8(token)),
         token.find('\\') != std::string::npos ? "Write a backslash as \\\\, or use /"
         : isCurly                             ? "Use straight quotes and a plain minus"
                   : "Look for a missing or spare comma, quote or bracket; a job takes one line");
  }

 private:
  int depth_;
  std::vector<std::set<std::string>> keys_;  // For each object and list that is open.
};

}  // namespace

Json parseObject(std::string_view text, int depth) {
  if (!text.starts_with('{')) fail("{} is not a JSON object. Write one on each line, from {{ to }}", quote(text));
  Checker checker(depth);
  Json::sax_parse(text, &checker);
  return Json::parse(text);
}

std::string lineOf(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace trimpot
