#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "base/diagnostic.h"
#include "model/automation.h"

/// What the readers of automation tables and of automation JSON share. Errors carry no place unless they say so.
namespace trimpot::automation {

constexpr auto npos = std::string_view::npos;

/// "sweep.csv:4"; empty for text that is in no file.
std::string placeIn(const std::string& source, int line);

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words);

/// What a reader is asked for.
struct Request {
  std::string source;  ///< The file's name; empty for lanes inside a job.
  std::string curve;   ///< The parameter, if the file is given as one parameter's curve.
  Warn warn;
  std::optional<double> inputSeconds;

  /// `withUnit`, but an error if the name of the curve states another unit.
  std::string inUnit(std::string_view value, std::string_view unit) const;
};

/// How to give a file that names no parameter.
Phrase adviceOnCurves();

/// The unit that two places state for one column. Either may be empty, but they may not differ.
std::string agreedUnit(std::string_view one, std::string_view other);

/// Whether a cell says that there is no value, as NumPy, R, pandas, Praat and spreadsheets do.
bool isGap(std::string_view cell);

/// Repeats the earliest point at time 0, for tools whose curves hold their first value from the start.
void holdFromStart(WrittenLane& lane);

/// What one of a time's unit is worth: "ms" is a thousandth of a second.
struct TimeUnit {
  Time::Unit unit = Time::Unit::seconds;
  double times = 1, over = 1;  ///< Apart, since 0.001 is not exact.
  bool operator==(const TimeUnit&) const = default;
};
std::optional<TimeUnit> timeUnitNamed(std::string_view folded);

/// Nothing if the text is no time. `bare` is the unit of a number that has none.
std::optional<Time> timeOf(std::string_view text, TimeUnit bare = {});
Time parseTime(std::string_view text, TimeUnit bare);

std::optional<Shape> shapeNamed(std::string_view text);
std::optional<WrittenLane::Mode> modeNamed(std::string_view text);

/// How, and for which voices, points act on their parameter.
struct Address {
  static constexpr std::array<std::string_view, 5> fields{"mode", "port", "channel", "key", "note"};

  WrittenLane::Mode mode = WrittenLane::Mode::value;
  Voice voice;

  static void requireField(std::string_view field);
  /// Sets one of `fields`; empty text leaves it open.
  void set(std::string_view field, std::string_view text);
};

/// Sorts points into lanes, within the limits.
class LaneSet {
 public:
  explicit LaneSet(std::string source) : source_(std::move(source)) {}

  /// The number by which `add` knows a name; the same for all its letter cases.
  std::size_t nameOf(std::string_view parameter);
  /// Checks a point against the limits. Each is admitted before it is kept anywhere.
  void admit(std::string_view value);
  void add(std::size_t name, const Address& address, WrittenPoint point);

  /// Warns of each name that has no point, since all its values were gaps.
  void reportEmptyNames(const Warn& warn) const;
  std::vector<WrittenLane> take() { return std::move(lanes_); }

 private:
  std::string source_;
  std::vector<std::string> names_;
  std::map<std::string, std::size_t, std::less<>> spellings_;
  std::map<std::tuple<std::size_t, WrittenLane::Mode, Voice>, std::size_t> places_;
  std::vector<WrittenLane> lanes_;
  std::size_t points_ = 0;
};

/// Finds numbers such as 1,000 and 1.000 that the rest of their file does not settle as one or a thousand.
class DecimalMarks {
 public:
  void see(std::string_view cell, int line);
  /// Throws, with the place, if a number is in doubt. A file with semicolons leans to decimal commas.
  void check(const std::string& source, bool hasSemicolons) const;

 private:
  struct Mark {
    bool isDecimal = false;  // In some number that can be read no other way.
    std::string doubtful;
    int line = 0;
  };
  Mark comma_, point_;
};

bool isPraatObject(std::string_view text);

/// These take decoded text, and their errors have a place.
std::vector<WrittenLane> parseTable(std::string_view text, const Request& request);
std::vector<WrittenLane> parseJson(std::string_view text, const Request& request);
std::vector<WrittenLane> parsePraatTier(std::string_view text, const Request& request);

}  // namespace trimpot::automation
