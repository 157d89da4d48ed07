#include "report/traces.h"

#include "plugin/names.h"
#include "plugin/scale.h"

namespace trimpot {
namespace {

// In the unit of a bare number. A list of words gives its plain values.
void addNumbers(Report::Trace& trace, Plugin& plugin, const Parameter& parameter, std::span<const double> positions) {
  constexpr std::size_t worthATable = 200;
  Scale scale(plugin, parameter);
  for (const double position : positions) {
    const double number = !scale.isNumeric()    ? plugin.toPlain(parameter.id, {position}) * scale.unit().factor
                          : parameter.steps > 0 ? scale.read(position).number
                          : positions.size() > worthATable ? scale.numberAt(position)
                                                           : scale.unroundedAt(position);
    trace.numbers.push_back(static_cast<float>(number / scale.unit().factor));
  }
}

}  // namespace

void addTraces(Report::Plugin& report, Plugin& plugin, const std::map<ParamId, MeterLog::Trace>& meters,
               std::span<const Lane> lanes, Frames length) {
  auto names = shortestNames(plugin.parameters());
  for (std::size_t i = 0; i < report.settingIds.size(); ++i) report.settings[i].name = names[report.settingIds[i]];
  auto& traces = report.traces;
  for (const auto& [id, followed] : meters) {
    const Parameter* meter = plugin.find(id);
    if (!meter || !meter->flags.readOnly || meter->flags.hidden) continue;
    Report::Trace& trace = traces.emplace_back(Report::Trace{names[id], true});
    std::vector<double> positions;
    for (const auto& [time, value] : followed.readings) {
      trace.times.push_back(time);
      positions.push_back(value.value);
    }
    addNumbers(trace, plugin, *meter, positions);
  }
  for (const Lane& lane : lanes) {
    const Parameter* parameter = plugin.find(ParamId{lane.target});
    if (!parameter || lane.kind != Event::Kind::value || lane.isForVoices()) continue;
    constexpr Frames stride = 16;  // A straight lane is a bent one in displayed numbers.
    Report::Trace& trace = traces.emplace_back(Report::Trace{names[parameter->id], false, {0}});
    const auto vertices = lane.curve.vertices();
    for (std::size_t i = 1; i < vertices.size() && trace.times.back() < length; ++i) {
      const Frames end = std::min(vertices[i].time, length);
      const bool moves = vertices[i].value != vertices[i - 1].value;
      while (trace.times.back() < end) trace.times.push_back(moves ? std::min(trace.times.back() + stride, end) : end);
    }
    std::vector<double> positions;
    positions.reserve(trace.times.size());
    for (const Frames time : trace.times) positions.push_back(lane.curve.at(time));
    addNumbers(trace, plugin, *parameter, positions);
  }
}

}  // namespace trimpot
