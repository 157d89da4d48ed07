#include "report/meter_log.h"

#include "base/fail.h"
#include "base/quantity.h"
#include "io/csv_writer.h"
#include "plugin/labels.h"

namespace trimpot {
namespace {

std::string uniqueName(const Plugin& plugin, const Parameter& parameter) {
  const auto isTwin = [&](const Parameter& other) {
    return other.id != parameter.id && other.name == parameter.name && other.group == parameter.group;
  };
  return std::ranges::any_of(plugin.parameters(), isTwin) ? fmt::format("id:{}", raw(parameter.id)) : parameter.path();
}

}  // namespace

MeterLog::MeterLog(OutputFile* file, int rate, bool keepsReadings)
    : file_(file),
      rate_(rate),
      keepsReadings_(keepsReadings),
      rows_(csvRow({"time", "plugin", "parameter", "value", "normalized"})) {}

MeterLog::~MeterLog() {
  for (const auto& followed : followed_) followed.plugin->listener.edited = [](const Edit&) {};
}

void MeterLog::follow(Plugin& plugin, const std::atomic<Frames>& position, std::function<Frames()> latency,
                      std::string name) {
  auto& waiting = followed_.emplace_back(Followed{&plugin, std::move(name)}).waiting;
  for (const auto& parameter : plugin.parameters()) {
    if (parameter.flags.readOnly)
      waiting.push_back({.id = parameter.id, .value = plugin.value(parameter.id), .time = 0});
  }
  plugin.listener.edited = [this, &plugin, &waiting, &position, latency = std::move(latency),
                            last = std::map<ParamId, Frames>()](Edit edit) mutable {
    if (edit.kind != Edit::Kind::value) return;
    if (edit.time == Edit::now) {
      edit.time = std::max(position.load(), reached_);
    } else if (const Parameter* meter = plugin.find(edit.id); meter && meter->flags.readOnly) {
      // A block's only reading is for all of it, whether the plugin puts it at the first sample or at the last.
      const Frames start = edit.time - edit.span,
                   before = std::exchange(last.try_emplace(edit.id, -1).first->second, edit.time);
      edit.time = std::max<Frames>((before < start ? start : edit.time) - latency(), 0);
    }
    // VST3 gives a block's points one parameter after the other.
    waiting.insert(std::ranges::upper_bound(waiting, edit.time, {}, &Edit::time), edit);
  };
}

void MeterLog::advance(Frames time) {
  const auto nextOf = [&](const Followed& each) { return each.waiting.empty() ? time : each.waiting.front().time; };
  while (!followed_.empty()) {
    Followed& first = *std::ranges::min_element(followed_, {}, nextOf);
    if (nextOf(first) >= time) break;
    takeDown(first, first.waiting.front());
    first.waiting.pop_front();
  }
  reached_ = time;
  if (file_ && !rows_.empty()) file_->write(rows_);
  rows_.clear();
}

void MeterLog::takeDown(Followed& from, const Edit& edit) {
  const Parameter* parameter = from.plugin->find(edit.id);
  if (!parameter) return;
  if (parameter->flags.hidden && edit.value == parameter->initial && !from.traces.contains(edit.id)) return;
  const auto [entry, isNew] = from.traces.try_emplace(edit.id, Trace{edit.value});
  Trace& trace = entry->second;
  if (isNew) trace.name = uniqueName(*from.plugin, *parameter);
  if (!isNew && trace.value == edit.value) return;
  const Frames time = std::max(edit.time, trace.since);
  if (time > trace.since) trace.earlier.addLine(trace.value.value, trace.value.value, time - trace.since);
  trace.hasMoved = trace.hasMoved || !isNew || time > 0;
  trace.value = edit.value;
  trace.since = time;
  if (keepsReadings_) trace.readings.emplace_back(time, edit.value);
  if (!file_) return;
  rows_ += csvRow({formatNumber(static_cast<double>(time) / rate_, 12), from.name, trace.name,
                   shownText(*from.plugin, *parameter, edit.value), formatNumber(edit.value.value, 9)});
}

}  // namespace trimpot
