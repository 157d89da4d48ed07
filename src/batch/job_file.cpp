#include "batch/job_file.h"

#include <algorithm>

#include "base/fail.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot {

std::vector<Line> linesOf(std::string_view text, const std::string& source, std::size_t most) {
  constexpr std::string_view byteOrderMark = "\ufeff";  // In mid-file where files were joined.
  std::vector<Line> lines;
  for (int number = 1; !text.empty(); ++number) {
    auto line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.starts_with(byteOrderMark)) line.remove_prefix(byteOrderMark.size());
    line = trim(line);
    if (line.empty() || line.starts_with('#') || line.starts_with("//")) continue;
    if (lines.size() == most) fail("{}: has more than {} lines. Split it into several batches", source, most);
    lines.push_back({number, std::string(line)});
  }
  return lines;
}

std::vector<Line> readJobFile(const std::string& path) {
  auto lines =
      linesOf(decodeText(readWholeFile(path, limits::jobFileBytes, "a file of jobs"), path), path, limits::jobs);
  if (lines.empty()) fail("{}: holds no jobs. Write one JSON object on each line", path);
  const auto& [number, first] = lines.front();
  if (first.starts_with('[') || first == "{") {
    fail("{}:{}: this is {}, and a file of jobs has one object on each line. `jq -c '{}'` converts it", path, number,
         first == "{" ? "JSON over several lines" : "a JSON list", first == "{" ? "." : ".[]");
  }
  if (std::ranges::none_of(lines, [](const Line& line) { return line.text.starts_with('{'); })) {
    fail(
        R"({}:{}: {} is not a job. Write one on each line, as {{"plugin": "ZamComp", "input": "in.wav", "output": "out.wav"}})",
        path, number, quote(first));
  }
  return lines;
}

}  // namespace trimpot
