#include "worker/adjuster.h"

#include "hosting/file_settings.h"
#include "hosting/initial_state.h"
#include "plugin/values.h"
#include "render/open_inputs.h"
#include "report/describe.h"

namespace trimpot {

void Adjuster::load(const Request::Adjust& request) {
  instance_.reset();
  earlier_.clear();
  PluginInstance& instance = instance_.emplace(host_.load(request.plugin.plugin), request.timing);
  Settings settings = applyInitialState(instance, withFilesRead(request.plugin, host_.context().warn).initial);
  if (!settings.empty()) settings.bringToRest();
  for (const auto& [id, value, before, shown] : settings.finals()) remember({id, value});
}

void Adjuster::remember(Mailbox::Setting setting) {
  Plugin& plugin = instance_->plugin();
  const Parameter* parameter = plugin.find(setting.id);
  if (!parameter) return;
  if (parameter->flags.program) return earlier_.clear();
  const Normalized held = plugin.value(setting.id);
  earlier_[setting.id] = {parameter->name, shownText(plugin, *parameter, setting.value), setting.value, held};
}

std::vector<Mailbox::Setting> Adjuster::apply(std::span<const Setting> written) {
  instance_->deactivate();
  Settings settings(*instance_);
  settings.add(written, {});
  settings.bringToRest();
  return settings.values();
}

// What the new values have reset is sent again, and what they have given another range is read again. What they have
// turned into another parameter, or keep undoing, is given up.
void Adjuster::keepEarlier(std::vector<Mailbox::Setting>& added, std::vector<ParamId>& replaced) {
  Plugin& plugin = instance_->plugin();
  std::vector<Setting> again, latest;
  std::vector<ParamId> upset;
  for (const auto& [id, value] : added) {
    latest.push_back(settingOf(id, value));
    earlier_.erase(id);
    if (const Parameter* parameter = plugin.find(id); parameter && parameter->flags.program) return;
  }
  const auto showsTheSame = [&](ParamId id, const Earlier& was) {
    return plugin.find(id) && shownText(plugin, *plugin.find(id), was.value) == was.shown;
  };
  bool areNamesRead = false;
  for (const auto& [id, was] : earlier_) {
    if (showsTheSame(id, was) && std::abs(plugin.value(id).value - was.held.value) < 1e-5) continue;
    if (!std::exchange(areNamesRead, true)) instance_->rereadParameters();
    const Parameter* now = plugin.find(id);
    if (!now || now->name != was.name) {
      replaced.push_back(id);
      continue;
    }
    Normalized value = was.value;
    try {
      if (!showsTheSame(id, was)) value = Values(plugin, *now).read(was.shown);
    } catch (const InputError&) {
      value = was.value;  // It keeps its place, as a time does once it is synced.
    }
    again.push_back(settingOf(id, value));
    upset.push_back(id);
  }
  if (again.empty()) return;
  again.insert(again.end(), latest.begin(), latest.end());
  try {
    added = apply(again);
  } catch (const Error& error) {
    if (const Code code = diagnosticOf(error).code; code != Code::badInput && code != Code::refused) throw;
    replaced.insert(replaced.end(), upset.begin(), upset.end());
    apply(latest);
  }
}

Adjusted Adjuster::adjust(const Request::Adjust& request) {
  constexpr double briefPreroll = 1024;  // Frames: enough for a selector to take effect.
  const bool isThere = !revision_.empty() && revision_ == request.before;
  revision_.clear();
  if (!isThere) load(request);
  PluginInstance& instance = *instance_;
  Plugin& plugin = instance.plugin();
  instance.deactivate();
  instance.setPreroll(request.withParameters ? request.timing.preroll : briefPreroll / request.timing.rate);

  Adjusted answer;
  std::vector<Setting> numbers;
  for (const Setting& setting : request.more) {
    if (auto file = applyFileSetting(plugin, setting)) {
      answer.values.push_back({.lasting = std::move(file)});
      instance.settle();
    } else {
      numbers.push_back(setting);
    }
  }
  auto added = apply(numbers);
  if (!added.empty()) keepEarlier(added, answer.replaced);
  for (const ParamId id : answer.replaced) {
    const Earlier was = earlier_.extract(id).mapped();
    host_.context().warn({Code::settingReplaced, say("{}: {} was set to {}, and the new setting has put an end to that",
                                                     plugin.info().name, was.name, was.shown)});
  }
  for (const auto& [id, value] : added) {
    remember({id, value});
    auto& kept = answer.values.emplace_back(Adjusted::Value{id, value});
    if (plugin.format().traits.capabilities.hostHoldsValues) {
      kept.lasting = Setting{fmt::format("id:{}", raw(id)), fmt::format("plain:{}", plugin.toPlain(id, value))};
    }
  }
  if (request.withParameters && !earlier_.empty()) instance.rereadParameters();
  answer.description = describe(instance, request.withParameters, request.readings);
  revision_ = request.after;
  return answer;
}

}  // namespace trimpot
