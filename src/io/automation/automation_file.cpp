#include "io/automation/automation_file.h"

#include <algorithm>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/automation/automation_parts.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

// A table's title may start with a bracket too.
bool isJson(std::string_view text) {
  while (text.starts_with("//")) text = trim(text.substr(std::min(text.find('\n'), text.size())));
  if (text.starts_with('[')) return text.ends_with(']');
  return text.starts_with('{') || text.starts_with("/*");
}

// " (kHz)" from a column's "Value (kHz)".
std::string unitIn(const std::string& heading) {
  const auto open = heading.find_last_of("([");
  return open != std::string::npos && (heading.ends_with(')') || heading.ends_with(']')) ? ' ' + heading.substr(open)
                                                                                         : "";
}

}  // namespace

std::vector<WrittenLane> readAutomation(const std::string& path, const Warn& warn) {
  return parseAutomation(readWholeFile(path, limits::automationBytes, "an automation file"), path, warn);
}

std::vector<WrittenLane> readCurve(const std::string& parameter, const std::string& path, const Warn& warn) {
  auto lanes = readAutomation(path, warn);
  const auto isOther = [](const std::string& name) {
    return [folded = fold(name)](const WrittenLane& lane) { return fold(lane.parameter) != folded; };
  };
  if (!lanes.empty() && std::ranges::any_of(lanes, isOther(lanes.front().parameter)))
    std::erase_if(lanes, isOther(parameter));
  if (lanes.empty())
    fail("{}: has no lane named \"{}\". To play all that it has, give it without a name", path, parameter);
  for (WrittenLane& lane : lanes) {
    if (isOther(parameter)(lane)) lane.parameter = parameter + unitIn(lane.parameter);
  }
  return lanes;
}

std::vector<WrittenLane> parseInlineLanes(std::string_view json) {
  auto lanes = automation::parseJson(json, {});
  for (WrittenLane& lane : lanes) {
    for (WrittenPoint& point : lane.points) point.line = 0;
  }
  return lanes;
}

std::vector<WrittenLane> parseAutomation(std::string_view bytes, const std::string& source, const Warn&) {
  const auto text = decodeText(bytes, source);
  const auto content = trim(text);
  if (content.empty()) fail(R"({}: the file is empty. Write "time,parameter,value" and a row for each point)", source);
  return isJson(content) ? automation::parseJson(text, source) : automation::parseTable(text, source);
}

Time parseTime(std::string_view text) { return automation::parseTime(text, {}); }

Shape parseShape(std::string_view text) {
  const auto shape = automation::shapeNamed(text);
  if (!shape) fail(R"({} is not a curve. Write "linear", "step", "smooth", "even" or "exp")", quote(text));
  return *shape;
}

}  // namespace trimpot
