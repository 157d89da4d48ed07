#include "interchange/reaper/chunk.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/input_limits.h"
#include "io/input_file.h"

namespace trimpot::reaper {
namespace {

std::string_view withoutIndent(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

// Quotes have no escapes: a text that holds one kind is written in another.
std::string_view takeField(std::string_view& text) {
  text = withoutIndent(text);
  if (text.empty()) return {};
  const bool isQuoted = text[0] == '"' || text[0] == '\'' || text[0] == '`';
  const auto end = std::min(isQuoted ? text.find(text[0], 1) : text.find_first_of(" \t"), text.size());
  const auto field = isQuoted ? text.substr(1, end - 1) : text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return field;
}

int base64Digit(char c) {
  if (c >= 'A' && c <= 'Z') return c - 'A';
  if (c >= 'a' && c <= 'z') return c - 'a' + 26;
  if (c >= '0' && c <= '9') return c - '0' + 52;
  return c == '+' ? 62 : c == '/' ? 63 : -1;
}

// A text that `isBare` has no chunk around all of it.
Line readChunkLines(std::string_view text, const std::string& source, bool isBare) {
  const char lineEnd = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  std::vector<Line> open(isBare ? 1 : 0);
  for (int number = 1; !text.empty(); ++number) {
    if (number > limits::projectLines) fail("{}: a project may have {} lines. Split it", source, limits::projectLines);
    const auto end = std::min(text.find(lineEnd), text.size());
    auto rest = withoutIndent(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    rest = rest.substr(0, rest.find_last_not_of(" \t\r") + 1);
    if (rest.empty() || rest[0] == '|') continue;
    if (rest == ">" && isBare && open.size() == 1)
      fail("{}:{}: this closes a chunk that is not open. Save the file again", source, number);
    if (rest == ">" && !open.empty()) {
      Line closed = std::move(open.back());
      open.pop_back();
      if (open.empty()) return closed;
      open.back().lines.push_back(std::move(closed));
      continue;
    }
    const bool opens = rest[0] == '<';
    if (opens) rest.remove_prefix(1);
    const auto key = takeField(rest);
    if (opens && std::ssize(open) >= limits::projectDepth)
      fail("{}:{}: chunks may lie {} deep. Save the project again", source, number, limits::projectDepth);
    (opens || open.empty() ? open : open.back().lines).push_back({key, rest, number, opens});
  }
  if (isBare && open.size() == 1) return std::move(open.back());
  fail("{}:{}: the file ends inside this chunk, so it is cut short. Copy or save it again", source,
       open.empty() ? 1 : open.back().number);
}

}  // namespace

const Line& Line::absent() {
  static const Line none;
  return none;
}

const Line& Line::operator[](std::string_view wanted) const {
  const auto found = std::ranges::find(lines, wanted, &Line::key);
  return found == lines.end() ? absent() : *found;
}

std::string_view Line::text(std::size_t field) const {
  std::string_view left = rest;
  while (field-- > 0) takeField(left);
  return takeField(left);
}

double Line::value(std::size_t field, double otherwise) const {
  constexpr double largest = 1e12;
  const auto written = text(field);
  if (written.empty()) return otherwise;
  double read = 0;
  const char* end = written.data() + written.size();
  const auto [stop, error] = fast_float::from_chars(written.data(), written.data() + written.size(), read);
  if (error != std::errc() || (stop != end && *stop != ':') || !(std::abs(read) <= largest))
    fail("{} on line {} has {} in place of a number. Save the project again", quote(key), number, quote(written));
  return read;
}

int Line::whole(std::size_t field, int otherwise) const {
  return static_cast<int>(std::clamp<double>(value(field, otherwise), -INT32_MAX, INT32_MAX));
}

std::string Line::bytes() const {
  std::string decoded;
  for (const Line& line : lines) {
    unsigned bits = 0, count = 0;
    for (const char c : line.key.substr(0, line.key.find('='))) {
      const int digit = base64Digit(c);
      if (digit < 0) fail("line {} is not base64. Save the project again", line.number);
      bits = (bits << 6 | static_cast<unsigned>(digit)) & 0xffff;
      count += 6;
      if (count < 8) continue;
      count -= 8;
      decoded += static_cast<char>(bits >> count);
    }
  }
  return decoded;
}

Line parseChunks(std::string_view text, const std::string& source) {
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  if (!text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size())).starts_with("<REAPER_PROJECT"))
    fail("{}: this is no REAPER project, which starts with <REAPER_PROJECT. Save it from REAPER as .rpp", source);
  return readChunkLines(text, source, false);
}

Line parseLines(std::string_view text, const std::string& source) { return readChunkLines(text, source, true); }

}  // namespace trimpot::reaper
