#include "io/automation/automation_file.h"

#include <algorithm>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/automation/automation_curve.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

// A table's title may start with a bracket too.
bool isJson(std::string_view text) {
  while (text.starts_with("//")) text = trim(text.substr(std::min(text.find('\n'), text.size())));
  if (text.starts_with('[')) return text.ends_with(']');
  return text.starts_with('{') || text.starts_with("/*");
}

std::vector<WrittenLane> parseAnyForm(std::string_view bytes, const automation::Request& request) {
  const auto text = decodeText(bytes, request.source);
  const auto content = trim(text);
  if (content.empty())
    fail(R"({}: the file is empty. Write "time,parameter,value" and a row for each point)", request.source);
  if (content.starts_with("<?xml")) fail("{}: this is XML. Export the curve as CSV", request.source);
  if (automation::isPraatObject(content)) return automation::parsePraatTier(text, request);
  return isJson(content) ? automation::parseJson(text, request) : automation::parseTable(text, request);
}

}  // namespace

std::vector<WrittenLane> readAutomation(const std::string& path, const Warn& warn, std::optional<double> inputSeconds) {
  return parseAnyForm(readWholeFile(path, limits::automationBytes, "an automation file"),
                      {path, {}, warn, inputSeconds});
}

std::vector<WrittenLane> readCurve(const std::string& parameter, const std::string& path, const Warn& warn,
                                   std::optional<double> inputSeconds) {
  return parseCurve(parameter, readWholeFile(path, limits::automationBytes, "an automation file"), path, warn,
                    inputSeconds);
}

std::vector<WrittenLane> parseCurve(const std::string& parameter, std::string_view bytes, const std::string& source,
                                    const Warn& warn, std::optional<double> inputSeconds) {
  if (trim(parameter).empty()) fail("{}: the name of its parameter is missing. Give one", source);
  const automation::Request request{source, std::string(trim(parameter)), warn, inputSeconds};
  auto lanes = parseAnyForm(bytes, request);
  if (lanes.empty()) fail("{}: there is no point for {}. Give it a time and a value", source, quote(parameter));

  // A long table or JSON names its lanes itself.
  const auto isNamed = [](const std::string& name) {
    return [folded = fold(name)](const WrittenLane& lane) { return fold(lane.parameter) == folded; };
  };
  if (!std::ranges::all_of(lanes, isNamed(lanes.front().parameter))) {
    std::erase_if(lanes, [&](const WrittenLane& lane) { return !automation::isSameName(lane.parameter, parameter); });
  }
  if (lanes.empty())
    fail("{}: has no lane named \"{}\". To play all that it has, give it without a name", source, parameter);
  for (WrittenLane& lane : lanes) {
    const auto unit = automation::unitOfCurve(lane.parameter, request.curve);
    for (WrittenPoint& point : lane.points) {
      point.value = withPlace([&] { return automation::placeIn(source, point.line); },
                              [&] { return request.inUnit(point.value, unit); });
    }
    lane.parameter = request.curve;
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

std::vector<WrittenLane> parseAutomation(std::string_view bytes, const std::string& source, const Warn& warn) {
  return parseAnyForm(bytes, {.source = source, .warn = warn});
}

Time parseTime(std::string_view text) { return automation::parseTime(text, {}); }

Shape parseShape(std::string_view text) {
  const auto shape = automation::shapeNamed(text);
  if (!shape) fail(R"({} is not a curve. Write "linear", "step", "smooth", "even" or "exp")", quote(text));
  return *shape;
}

}  // namespace trimpot
