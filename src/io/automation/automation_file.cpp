#include "io/automation/automation_file.h"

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

}  // namespace

std::vector<WrittenLane> readAutomation(const std::string& path) {
  return parseAutomation(readWholeFile(path, limits::automationBytes, "an automation file"), path);
}

std::vector<WrittenLane> parseAutomation(std::string_view bytes, const std::string& source) {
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
