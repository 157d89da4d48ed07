// Praat's PitchTier, IntensityTier and their kin, saved as a text file, a short text file or a spreadsheet file.
#include <algorithm>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/automation_parts.h"
#include "io/input_file.h"

namespace trimpot::automation {
namespace {

// All three forms hold the same words in the same order. The long one adds labels, as in "xmin = 0" and "points [1]:".
class PraatWords {
 public:
  explicit PraatWords(std::string_view text) : rest_(text) {}

  /// Empty at the end.
  std::string_view next() {
    while ((row_ = trim(row_)).empty() && !rest_.empty()) takeRow();
    const auto word = row_.substr(0, row_.find_first_of(" \t", row_.starts_with('"') ? row_.find('"', 1) : 0));
    row_.remove_prefix(word.size());
    return word;
  }
  int line() const { return line_; }

 private:
  void takeRow() {
    ++line_;
    row_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(row_.size() + 1, rest_.size()));
    row_ = trim(row_.substr(0, row_.find('!')));
    if (const auto equals = row_.find('='); equals != npos) row_.remove_prefix(equals + 1);
    if (row_.ends_with(':')) row_ = {};
  }

  std::string_view rest_, row_;
  int line_ = 0;
};

std::string_view unitOfTier(std::string_view kind) {
  if (kind == "\"PitchTier\"") return "Hz";
  if (kind == "\"IntensityTier\"") return "dB";
  if (isOneOf(kind, {"\"AmplitudeTier\"", "\"DurationTier\"", "\"RealTier\""})) return "";
  fail("Praat's {} is not a curve of points. In Praat, turn it into a PitchTier or an IntensityTier and save that",
       printable(kind.substr(0, 40)));
}

}  // namespace

bool isPraatObject(std::string_view text) {
  return text.starts_with("File type = \"ooTextFile") || text.starts_with("\"ooTextFile");
}

std::vector<WrittenLane> parsePraatTier(std::string_view text, const Request& request) {
  PraatWords words(text);
  LaneSet lanes(request.source);
  const auto read = [&] {
    words.next();
    const auto unit = unitOfTier(words.next());
    if (request.curve.empty()) fail("a tier from Praat names no parameter. {}", adviceOnCurves());
    const auto name = lanes.nameOf(request.curve);
    const auto start = parseNumber(words.next()), end = parseNumber(words.next()), size = parseNumber(words.next());
    if (!start || !end || !size) fail("the tier's start, end or number of points is missing. Save it again");
    double count = 0;
    for (auto time = words.next(); !time.empty(); time = words.next(), ++count) {
      const auto value = words.next();
      if (isGap(value)) continue;
      lanes.admit(value);
      lanes.add(name, {}, {parseTime(time, {}), request.inUnit(value, unit), Shape::linear, words.line()});
    }
    if (count != *size) fail("the tier should have {} points, but has {}. Save it again", *size, count);
  };
  withPlace([&] { return placeIn(request.source, words.line()); }, read);
  auto all = lanes.take();
  for (WrittenLane& lane : all) holdFromStart(lane);
  return all;
}

}  // namespace trimpot::automation
