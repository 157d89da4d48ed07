#include "timeline/fader.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/input_file.h"
#include "project/options.h"

namespace trimpot {
namespace {

// One thing of a track that a lane can move.
struct Control {
  enum class Kind { gain, pan, mute, share };
  std::string name;
  Kind kind;
  double start;
  std::vector<Breakpoint> points;
  bool isSampled = false;

  bool fades(const std::string& text) const { return kind == Kind::mute && text.ends_with('%'); }
  double read(const std::string& text) const {
    if (kind == Kind::share) return mixOf(text);
    if (kind == Kind::mute) return fades(text) ? 1 - mixOf(text) : switchOf(text) ? 0 : 1;
    return kind == Kind::gain ? gainOf(text) : panOf(text);
  }
};

Frames sampleAt(double seconds, int rate) {
  constexpr double latest = 1e15;
  if (!(seconds >= 0 && seconds * rate <= latest)) fail("a time is out of reach. Times run from 0 to 1e15 samples");
  return std::llround(seconds * rate);
}

// "Gain (dB)" is the control "gain", with "dB" for its bare numbers.
std::pair<Control&, std::string> findControl(std::vector<Control>& controls, const std::string& written) {
  const auto named = [&](std::string_view name) {
    const auto exact = std::ranges::find(controls, name, &Control::name);
    if (exact != controls.end()) return exact;
    return std::ranges::find_if(controls, [&](const Control& each) { return fold(each.name) == fold(name); });
  };
  if (const auto found = named(written); found != controls.end()) return {*found, ""};
  const auto open = written.find_last_of("([");
  if (open != std::string::npos && (written.ends_with(')') || written.ends_with(']'))) {
    if (const auto found = named(written.substr(0, open)); found != controls.end())
      return {*found, written.substr(open + 1, written.size() - open - 2)};
  }
  std::vector<std::string> names;
  names.reserve(controls.size());
  for (const Control& control : controls) names.push_back(control.name);
  fail<Code::unknownName>("a track's automation moves {}, not {}. A plugin's lanes go with that plugin",
                          quotedList(names), quote(written));
}

// Equal steps in decibels are equal ratios of the factor.
Shape shapeFor(const Control& control, Shape written) {
  if (control.kind == Control::Kind::mute) return Shape::step;
  return control.kind == Control::Kind::gain && written == Shape::even ? Shape::exp : written;
}

void addSamples(Control& control, const Samples& samples, const std::string& unit, int rate) {
  const char* suffix = control.kind != Control::Kind::gain ? "" : samples.areNormalized ? "x" : "dB";
  const bool spansPan = control.kind == Control::Kind::pan && samples.areNormalized;
  for (std::size_t i = 0; i < samples.values.size(); ++i) {
    const double value = spansPan ? 2 * samples.values[i] - 1 : samples.values[i];
    if (std::isnan(value)) continue;
    control.points.push_back({sampleAt(samples.start + static_cast<double>(i) / samples.rate, rate),
                              control.read(formatNumber(value) + (unit.empty() ? suffix : unit)),
                              shapeFor(control, samples.holds ? Shape::step : Shape::linear)});
  }
}

void addLane(std::vector<Control>& controls, const WrittenLane& lane, const TempoMap& tempo, int rate) {
  int line = lane.points.empty() ? 0 : lane.points.front().line;
  const auto add = [&] {
    const auto [control, unit] = findControl(controls, lane.parameter);
    if (lane.mode != WrittenLane::Mode::value || !lane.voice.isGlobal())
      fail("a track's {} has no voices and takes no modulation. Give plain values", control.name);
    if (control.isSampled || (lane.samples && !control.points.empty()))
      fail("{} has an array of values and another lane too. Give it one of them", control.name);
    control.isSampled = lane.samples.has_value();
    if (lane.samples) addSamples(control, *lane.samples, unit, rate);
    for (const WrittenPoint& point : lane.points) {
      line = point.line;
      const auto text = parseNumber(point.value) ? point.value + unit : point.value;
      control.points.push_back({sampleAt(secondsOf(point.time, tempo, rate), rate), control.read(text),
                                control.fades(text) ? point.shape : shapeFor(control, point.shape)});
    }
  };
  withPlace([&] { return line > 0 ? fmt::format("{}:{}", lane.source, line) : lane.source; }, add);
}

ControlCurve curveOf(Control& control) {
  auto& points = control.points;
  std::ranges::stable_sort(points, {}, &Breakpoint::time);
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Breakpoint &from = points[i - 1], &to = points[i];
    if (to.shape == Shape::exp && to.time > from.time && to.value != from.value && to.value * from.value <= 0) {
      fail("{} cannot go to, from or through {} with that curve. Use linear or smooth", control.name,
           control.kind == Control::Kind::gain ? "-inf dB" : "0");
    }
  }
  return {control.start, std::move(points)};
}

}  // namespace

double secondsOf(Time time, const TempoMap& tempo, int rate) {
  time = tempo.withoutBars(time);
  if (time.unit == Time::Unit::beats) return tempo.secondsAt(time.amount);
  return time.unit == Time::Unit::samples ? time.amount / rate : time.amount;
}

double secondsOf(Time length, double start, const TempoMap& tempo, int rate) {
  if (length.unit != Time::Unit::beats) return secondsOf(length, tempo, rate);
  return tempo.secondsAt(tempo.at(start).beats + length.amount) - start;
}

Fader::Fader(const Track& track, const TempoMap& tempo, int rate) {
  using Kind = Control::Kind;
  std::vector<Control> controls{{"gain", Kind::gain, track.gain},
                                {"pan", Kind::pan, track.pan.value_or(0)},
                                {"mute", Kind::mute, track.mute ? 0.0 : 1.0}};
  for (const Send& send : track.sends) controls.push_back({"send:" + send.to, Kind::gain, send.gain});
  const std::size_t firstBlend = controls.size();
  for (std::size_t i = 0; i < track.chain.size() && !track.lanes.empty(); ++i) {
    if (track.chain[i].bypass) continue;
    controls.push_back({fmt::format("mix:{}", i), Kind::share, track.chain[i].mix});
    controls.push_back({fmt::format("feed:{}", i), Kind::share, 1});
  }
  for (const WrittenLane& lane : track.lanes) addLane(controls, lane, tempo, rate);

  gain = curveOf(controls[0]);
  if (track.pan || !controls[1].points.empty()) pan = curveOf(controls[1]);
  open = curveOf(controls[2]);
  for (Control& send : std::span(controls).subspan(3, track.sends.size())) sends.push_back(curveOf(send));
  for (std::size_t next = firstBlend; const PluginSpec& spec : track.chain) {
    Blend& blend = blends.emplace_back(Blend{ControlCurve(spec.mix), ControlCurve(1)});
    if (spec.bypass || next == controls.size()) continue;
    blend = {curveOf(controls[next]), curveOf(controls[next + 1])};
    next += 2;
  }
}

void Fader::makeLive(const Playhead& playhead) {
  if (!pan) pan.emplace(0);
  for (ControlCurve* curve : {&gain, &open, &*pan}) curve->makeLive(playhead);
  for (ControlCurve& send : sends) send.makeLive(playhead);
  for (Blend& blend : blends) {
    blend.mix.makeLive(playhead);
    blend.feed.makeLive(playhead);
  }
}

}  // namespace trimpot
