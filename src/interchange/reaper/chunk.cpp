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

std::string_view withoutHeader(std::string_view text) {
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!text.starts_with('@') && !text.starts_with("NoIndex:")) return text;
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  }
}

Line parseLines(std::string_view text, const std::string& source) {
  using namespace std::string_view_literals;
  constexpr auto projectKey = "REAPER_PROJECT"sv, blanks = " \t\r\0\x1a"sv;
  const char lineEnd = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  const auto header = text.substr(0, text.size() - withoutHeader(text).size());
  text.remove_prefix(header.size());
  std::vector<Line> open(1);
  std::size_t tracks = 0;
  for (int number = 1 + static_cast<int>(std::ranges::count(header, lineEnd)); !text.empty(); ++number) {
    if (number > limits::projectLines) fail("{}: a project may have {} lines. Split it", source, limits::projectLines);
    const auto end = std::min(text.find(lineEnd), text.size());
    auto rest = withoutIndent(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    rest = rest.substr(0, rest.find_last_not_of(blanks) + 1);
    if (rest.empty() || rest[0] == '|') continue;
    if (rest == ">") {
      if (open.size() == 1) fail("{}:{}: this closes a chunk that is not open. Save the file again", source, number);
      Line closed = std::move(open.back());
      open.pop_back();
      open.back().lines.push_back(std::move(closed));
      continue;
    }
    const bool opens = rest[0] == '<';
    if (opens) rest.remove_prefix(1);
    const auto key = takeField(rest);
    if (open.size() == 1 && key != projectKey && !open[0].lines.empty() && open[0].lines[0].key == projectKey)
      fail(
          "{}:{}: this stands after the project's end, so a > before it is one too many. Take that out, or save the "
          "project again",
          source, number);
    if (key == projectKey) tracks = 0;
    if (opens && key == "TRACK" && ++tracks > limits::tracks)
      fail("{}:{}: a project holds up to {} tracks. Export fewer", source, number, limits::tracks);
    if (opens && std::ssize(open) > limits::projectDepth)
      fail("{}:{}: chunks may lie {} deep. Save the project again", source, number, limits::projectDepth);
    (opens ? open : open.back().lines).push_back({key, rest, number, opens});
  }
  if (open.size() == 1) return std::move(open.back());
  fail("{}:{}: the file ends inside this chunk, so it is cut short. Copy or save it again", source, open.back().number);
}

}  // namespace trimpot::reaper
