#include "report/plot_lanes.h"

#include <cmath>

#include "base/quantity.h"
#include "plugin/labels.h"
#include "timeline/lane_target.h"

namespace trimpot {
namespace {

constexpr int laneDigits = 4, meterDigits = 3;

Envelope envelopeOf(const Curve& curve, Frames length) {
  Envelope envelope;
  const auto reach = [&](Frames end) {
    const Frames start = envelope.length();
    if (end > start) envelope.addLine(curve.at(start), curve.at(end - 1), end - start);
  };
  for (const auto& vertex : curve.vertices()) reach(std::min(vertex.time + 1, length));
  reach(length);
  return envelope;
}

// Shows the part of the travel that is used, with a tick at each end and some between.
void label(Plot::Lane& lane, int steps, const std::function<std::string(double)>& textAt) {
  const auto bins = lane.values.bins();
  if (!bins.empty()) {
    lane.low = std::ranges::min(bins, {}, &Envelope::Bin::low).low;
    lane.high = std::ranges::max(bins, {}, &Envelope::Bin::high).high;
  }
  if (lane.high - lane.low < 1e-6) {
    lane.low = std::min(lane.low, 0.0);
    lane.high = 1;
  }
  const double stepsUsed = std::round((lane.high - lane.low) * steps);
  const int parts = stepsUsed >= 1 && stepsUsed <= 4 ? static_cast<int>(stepsUsed) : 2;
  for (int i = 0; i <= parts; ++i) {
    double at = std::lerp(lane.low, lane.high, static_cast<double>(i) / parts);
    if (steps > 0) at = std::round(at * steps) / steps;
    auto text = textAt(at);
    if (lane.ticks.empty() || lane.ticks.back().text != text) lane.ticks.push_back({at, std::move(text)});
  }
}

void label(Plot::Lane& lane, Display& display, const Parameter& parameter) {
  label(lane, parameter.steps, [&](double at) {
    return shownText(display, parameter, {std::clamp(at, 0.0, 1.0)}, lane.isMeter ? meterDigits : laneDigits);
  });
}

std::string nameOf(const Lane& lane) {
  std::string name = lane.name;
  if (lane.kind == Event::Kind::modulation) name += ", modulation";
  if (lane.voice.port >= 0) name += fmt::format(", port {}", lane.voice.port);
  if (lane.voice.channel >= 0) name += fmt::format(", channel {}", lane.voice.channel + 1);
  if (lane.voice.key >= 0) name += fmt::format(", key {}", lane.voice.key);
  if (lane.voice.note >= 0) name += fmt::format(", note {}", lane.voice.note);
  return name;
}

}  // namespace

Plot::Lane plotOf(Plugin& plugin, const Lane& lane, Frames length) {
  Plot::Lane shown{nameOf(lane), envelopeOf(lane.curve, length)};
  if (lane.kind == Event::Kind::expression) {
    const NoteInput input = plugin.noteInput();
    for (const auto& expression : input.expressions) {
      if (expression.id != lane.target) continue;
      ExpressionDisplay display(expression);
      label(shown, display, {.units = expression.units()});
    }
  } else if (const Parameter* parameter = plugin.find(ParamId{lane.target});
             parameter && lane.kind == Event::Kind::value) {
    label(shown, plugin, *parameter);
  }
  if (shown.ticks.empty()) label(shown, 0, [](double at) { return formatNumber(at * 100, 3) + " %"; });
  return shown;
}

Plot::Lane plotOf(Plugin& plugin, const Parameter& meter, const MeterLog::Trace& trace, Frames length) {
  Plot::Lane shown{.name = meter.name, .values = trace.earlier, .isMeter = true};
  if (length > trace.since) shown.values.addLine(trace.value.value, trace.value.value, length - trace.since);
  label(shown, plugin, meter);
  return shown;
}

Plot::Lane plotOf(std::string name, const ControlCurve& curve, ControlUnit unit, Frames length) {
  Plot::Lane shown{std::move(name)};
  std::array<float, 4096> values{};
  for (Frames start = 0; start < length; start += std::ssize(values)) {
    const Frames count = std::min(length - start, std::ssize(values));
    curve.fill(start, std::span(values).first(count));
    shown.values.add(std::array<const float*, 1>{values.data()}, count);
  }
  label(shown, unit == ControlUnit::open ? 1 : 0, [unit](double at) -> std::string {
    if (unit == ControlUnit::open) return at > 0 ? "playing" : "muted";
    if (unit == ControlUnit::pan) return formatNumber(at, meterDigits);
    return at == 0 ? "-inf dB" : formatNumber(20 * std::log10(std::abs(at)), meterDigits) + " dB";
  });
  return shown;
}

}  // namespace trimpot
