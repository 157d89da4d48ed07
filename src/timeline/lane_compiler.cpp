#include "timeline/lane_compiler.h"

#include <cmath>
#include <map>
#include <set>

#include "plugin/values.h"
#include "timeline/excerpt_lanes.h"
#include "timeline/lane_target.h"
#include "timeline/sampled_lane.h"

namespace trimpot {
namespace {

// One written point, placed in time.
struct Row {
  double exactTime;  // In samples.
  const WrittenLane* lane;
  const WrittenPoint* point;
  const std::string* unit;
};

std::string placeOf(const WrittenLane& lane, const WrittenPoint& point) {
  return point.line > 0 ? fmt::format("{}:{}", lane.source, point.line) : lane.source;
}

// All rows for one target and voice, however its name was spelt and from however many files.
struct Draft {
  LaneTarget target;
  std::vector<Row> rows;
  const Samples* samples = nullptr;  // In place of rows.
};

class Compiler {
 public:
  Compiler(Plugin& plugin, const MidiSequence& sequence, const Timing& timing, const StartingValue& startingValue)
      : plugin_(plugin),
        sequence_(sequence),
        timing_(timing),
        startingValue_(startingValue),
        names_(plugin.info().name, plugin.parameters()) {
    noteCount_ = std::ranges::count_if(sequence.messages, &MidiMessage::isNoteOn);
  }

  void add(const WrittenLane& lane, const NoteInput& input) {
    if (lane.points.empty() && !lane.samples) return;
    auto target =
        withPlace([&] { return lane.samples ? lane.source : placeOf(lane, lane.points.front()); },
                  [&] {
                    auto found = findTarget(plugin_, names_, input, lane);
                    if (lane.voice.note >= noteCount_ && timing_.offline) {
                      fail("there is no note {}: the MIDI has {} notes, counted from 0", lane.voice.note, noteCount_);
                    }
                    return found;
                  });
    if (lane.samples && !startOf(*lane.samples)) {
      plugin_.context().warn(
          {Code::laneEmpty, fmt::format("the array for {} holds no number, so it moves nothing", lane.parameter)});
      return;
    }
    const std::string& unit = *units_.insert(target.unit).first;
    Draft& draft = drafts_[{target.kind, raw(target.parameter.id), lane.voice}];
    draft.target = std::move(target);
    if (draft.samples || (lane.samples && !draft.rows.empty()))
      fail("{} has an array of values and another lane too. Give it one of them", draft.target.parameter.name);
    if (lane.samples) draft.samples = &*lane.samples;
    for (const auto& point : lane.points) draft.rows.push_back({samplesAt(lane, point), &lane, &point, &unit});
  }

  // The map's order puts values before modulation, and all voices before single ones.
  std::vector<Lane> finish() {
    std::map<Key, Lane> lanes;
    const auto globalCurve = [&](Event::Kind kind, std::uint32_t id) {
      const auto found = lanes.find({kind, id, {}});
      if (found != lanes.end()) return found->second.curve;
      return Curve(kind == Event::Kind::value ? valueBefore(ParamId{id}) : 0);
    };
    for (auto& [key, draft] : drafts_) {
      auto [kind, id, voice] = key;
      if (!std::ranges::is_sorted(draft.rows, {}, &Row::exactTime))
        std::ranges::stable_sort(draft.rows, {}, &Row::exactTime);
      Curve curve;
      if (kind == Event::Kind::expression) {
        curve = drawExpression(draft);
      } else if (kind == Event::Kind::value) {
        curve = drawValue(draft);
      } else if (const Curve base = globalCurve(Event::Kind::value, id); plugin_.takesModulation()) {
        curve = drawOffset(draft, base);
        // A voice's amount replaces the global one, so it must include it.
        if (!voice.isGlobal()) curve = curve + globalCurve(kind, id);
      } else {
        curve = bounded(base + drawOffset(draft, base), draft.target.parameter);
        kind = Event::Kind::value;
      }
      Frames begins =
          std::llround(draft.samples ? *startOf(*draft.samples) * timing_.rate : draft.rows.front().exactTime);
      if (const auto summed = lanes.find({kind, id, voice}); summed != lanes.end())
        begins = std::min(begins, summed->second.begins);
      lanes[{kind, id, voice}] = {kind, id, voice, std::move(curve), begins, draft.target.parameter.name};
      draft.rows = {};
    }
    std::vector<Lane> all;
    all.reserve(lanes.size());
    for (auto& [key, lane] : lanes) all.push_back(std::move(lane));
    return all;
  }

 private:
  using Key = std::tuple<Event::Kind, std::uint32_t, Voice>;

  double valueBefore(ParamId id) const { return (startingValue_ ? startingValue_(id) : plugin_.value(id)).value; }

  double samplesAt(const WrittenLane& lane, const WrittenPoint& point) const {
    const Time time =
        withPlace([&] { return placeOf(lane, point); }, [&] { return sequence_.tempo.withoutBars(point.time); });
    const double amount = time.amount;
    const Time::Unit unit = time.unit;
    const double seconds = unit == Time::Unit::beats ? sequence_.tempo.secondsAt(amount) : amount;
    const double samples = unit == Time::Unit::samples ? amount : seconds * timing_.rate;
    constexpr double latest = 1e15;
    if (samples >= 0 && samples <= latest) return samples;
    return withPlace([&] { return placeOf(lane, point); },
                     [&]() -> double {
                       fail("the time {} of {} is out of reach. Times run from 0 to 1e15 samples", amount,
                            lane.parameter);
                     });
  }

  template <class Read>
  static std::vector<Breakpoint> breakpointsOf(const Draft& draft, Read read) {
    std::vector<Breakpoint> points;
    points.reserve(draft.rows.size());
    for (const Row& row : draft.rows) {
      const Frames time = std::llround(row.exactTime);
      const auto& written = row.point->value;
      const double value = withPlace([&] { return placeOf(*row.lane, *row.point); },
                                     [&] { return read(withUnit(written, *row.unit), time); });
      points.push_back({time, value, draft.target.parameter.steps > 0 ? Shape::step : row.point->shape});
    }
    return points;
  }

  static Path pathBetween(double first, double last, Shape shape, const std::string& name) {
    if (!std::isfinite(first) || !std::isfinite(last)) {
      fail("the curves even and exp need a finite number at both ends, and {} shows none at one. Use linear or smooth",
           name);
    }
    if (shape == Shape::even) return [=](double fraction) { return std::lerp(first, last, fraction); };
    if (first * last <= 0) fail("the curve exp cannot take {} to, from or through 0. Use even", name);
    return [=](double fraction) { return first * std::pow(last / first, fraction); };
  }

  // `through(from, to, shape)` gives the path for the curves that depend on the display.
  template <class Through>
  static Curve draw(const Draft& draft, double start, std::span<const Breakpoint> points, Through through) {
    return curveThrough(start, points, draft.samples != nullptr, [&](std::size_t index, double from) {
      const Row& row = draft.rows[index];
      return withPlace([&] { return placeOf(*row.lane, *row.point); },
                       [&] { return through(from, points[index].value, points[index].shape); });
    });
  }

  // A ramp from one label of a list to another would play every label between them.
  static void jumpBetweenChoices(const Draft& draft, Values& values, std::span<Breakpoint> points) {
    const auto isChoice = [&](const Row& row) { return values.isChoice(withUnit(row.point->value, *row.unit)); };
    for (std::size_t i = 1; i < draft.rows.size(); ++i) {
      if (points[i].shape != Shape::step && isChoice(draft.rows[i]) && isChoice(draft.rows[i - 1]))
        points[i].shape = Shape::step;
    }
  }

  Curve drawDisplayed(const Draft& draft, Values& values, double start) const {
    auto points = draft.samples
                      ? sampledValues(*draft.samples, draft.target.unit, values, timing_.rate)
                      : breakpointsOf(draft, [&](std::string_view text, Frames) { return values.readUnwrapped(text); });
    jumpBetweenChoices(draft, values, points);
    return draw(draft, start, points, [&](double from, double to, Shape shape) -> Path {
      // Past the ends of a periodic parameter there is no display to consult, so use the travel itself.
      if (std::min(from, to) < 0 || std::max(from, to) > 1)
        return pathBetween(from, to, shape, values.parameter().name);
      Scale& scale = values.scale();
      return [&scale, numbers = pathBetween(scale.numberAt(from), scale.numberAt(to), shape, values.parameter().name)](
                 double fraction) { return scale.positionOf(numbers(fraction)); };
    });
  }

  static Curve bounded(const Curve& curve, const Parameter& parameter) {
    const Curve inside = parameter.flags.periodic ? curve.wrapped() : curve.clamped();
    return parameter.steps > 0 ? inside.stepped(parameter.steps) : inside;
  }

  Values& valuesOf(const Parameter& parameter) {
    return values_.try_emplace(parameter.id, plugin_, parameter, plugin_.context().warn).first->second;
  }

  Curve drawValue(const Draft& draft) {
    const Parameter& parameter = draft.target.parameter;
    Curve curve = drawDisplayed(draft, valuesOf(parameter), valueBefore(parameter.id));
    return parameter.flags.periodic ? curve.wrapped() : curve;
  }

  Curve drawOffset(const Draft& draft, const Curve& base) {
    Values& values = valuesOf(draft.target.parameter);
    const auto points = draft.samples ? sampledOffsets(*draft.samples, draft.target.unit, values, timing_.rate, base)
                                      : breakpointsOf(draft, [&](std::string_view text, Frames time) {
                                          return values.readOffset(text, {base.at(time)});
                                        });
    return draw(draft, 0, points, [&](double from, double to, Shape shape) {
      return pathBetween(from, to, shape, values.parameter().name);
    });
  }

  Curve drawExpression(const Draft& draft) {
    const NoteExpression& expression = *draft.target.expression;
    auto& display = displays_.try_emplace(expression.id, expression).first->second;
    auto& values = expressionValues_.try_emplace(expression.id, display, draft.target.parameter).first->second;
    return drawDisplayed(draft, values, 0).scaled(expression.low, expression.high);
  }

  Plugin& plugin_;
  const MidiSequence& sequence_;
  const Timing& timing_;
  const StartingValue& startingValue_;
  Names names_;
  std::ptrdiff_t noteCount_ = 0;
  std::set<std::string> units_;
  std::map<Key, Draft> drafts_;
  std::map<ParamId, Values> values_;
  std::map<std::uint32_t, ExpressionDisplay> displays_;
  std::map<std::uint32_t, Values> expressionValues_;
};

}  // namespace

std::vector<Lane> compileLanes(Plugin& plugin, std::span<const WrittenLane> written, const NoteInput& input,
                               const MidiSequence& sequence, const Timing& timing, const StartingValue& startingValue) {
  Compiler compiler(plugin, sequence, timing, startingValue);
  for (const auto& lane : written) compiler.add(lane, input);
  auto lanes = compiler.finish();
  if (timing.excerpt) fitToExcerpt(lanes, plugin, timing);
  return lanes;
}

}  // namespace trimpot
