#include "engine/patch.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/text.h"
#include "plugin/names.h"
#include "plugin/values.h"

namespace trimpot {
namespace {

std::vector<std::pair<ParamId, Normalized>> settableValues(Plugin& plugin) {
  std::vector<std::pair<ParamId, Normalized>> values;
  for (const auto& parameter : plugin.parameters()) {
    const auto& flags = parameter.flags;
    if (!flags.readOnly && !flags.hidden && !flags.program)
      values.emplace_back(parameter.id, plugin.value(parameter.id));
  }
  return values;
}

void requireOwnPreset(const PluginInfo& plugin, const Preset& preset, const std::string& name) {
  if (preset.format == plugin.format && preset.pluginId == plugin.id) return;
  const auto owner =
      preset.pluginName.empty() ? preset.pluginId : fmt::format("{} ({})", preset.pluginName, preset.pluginId);
  fail("{}: is a preset of the {} plugin {}, not of the {} plugin {} ({}). Load it into the plugin that saved it", name,
       nameOf(preset.format), owner, nameOf(plugin.format), plugin.name, plugin.id);
}

void loadPreset(Driver& driver, const Preset& preset, const std::string& name) {
  Plugin& plugin = driver.plugin();
  requireOwnPreset(plugin.info(), preset, name);
  const auto before = std::pair(plugin.saveState(), settableValues(plugin));
  if (preset.values.empty() || !preset.state.main.empty()) {
    if (!plugin.loadState(preset.state)) {
      fail<PluginError>("{} refused the state in {}. It may be damaged, or come from a newer version of the plugin",
                        plugin.info().name, name);
    }
    driver.idle();
  }
  for (const auto& [id, value] : preset.values) {
    const Parameter* parameter = plugin.find(id);
    if (parameter && !parameter->flags.readOnly && !parameter->flags.hidden) {
      plugin.setValue(id, value);
    } else {
      plugin.context().warn(fmt::format("{}: {} no longer takes a value for id:{}", name, plugin.info().name, raw(id)));
    }
  }
  driver.settle();
  if (!name.empty() && before == std::pair(plugin.saveState(), settableValues(plugin))) {
    plugin.context().warn(fmt::format("{}: changed nothing in {}. It holds the defaults, or the plugin ignored it",
                                      name, plugin.info().name));
  }
}

void chooseProgram(Driver& driver, const std::string& name) {
  Plugin& plugin = driver.plugin();
  const auto programs = plugin.programs();
  if (programs.empty()) fail("--program {}: {} has no factory programs. Use --preset", name, plugin.info().name);
  auto found = std::ranges::find(programs, name, &Program::name);
  if (found == programs.end()) found = std::ranges::find(programs, fold(name), [](auto& p) { return fold(p.name); });
  if (found == programs.end()) {
    std::vector<std::string> names;
    names.reserve(programs.size());
    for (const auto& program : programs) names.push_back(program.name);
    const auto near = closest(name, names);
    fail("--program: {} has no program \"{}\". {}", plugin.info().name, name,
         near.empty() ? "It has " + quotedList(names) : "Did you mean " + quotedList(near) + "?");
  }
  plugin.setValue(found->parameter, found->value);
  driver.settle();
}

// NAME=VALUE was cut at its first =, which may be part of the name.
Setting withWholeName(const Setting& written, Names& names) {
  Setting setting = written;
  while (!names.knows(setting.name)) {
    const auto equals = setting.value.find('=');
    if (equals == std::string::npos) return written;
    setting = {setting.name + '=' + setting.value.substr(0, equals), setting.value.substr(equals + 1)};
  }
  return setting;
}

}  // namespace

std::vector<Mailbox::Setting> applyPatch(Driver& driver, const Patch& patch) {
  Plugin& plugin = driver.plugin();
  driver.idle();
  if (patch.preset) loadPreset(driver, *patch.preset, patch.presetName);
  if (!patch.program.empty()) chooseProgram(driver, patch.program);

  std::vector<Mailbox::Setting> applied;
  std::optional<Names> names;
  for (const auto& written : patch.settings) {
    if (!names || (driver.changes & Change::parameters)) names.emplace(plugin.info().name, plugin.parameters());
    driver.changes &= ~Change::parameters;
    const Setting setting = withWholeName(written, *names);
    const auto place = [&] { return setting.name + '=' + setting.value; };
    const Parameter parameter = withPlace(place, [&] { return names->find(setting.name); });
    const Normalized value = withPlace(place, [&] {
      requireSettable(parameter);
      return Values(plugin, parameter, plugin.context().warn).read(setting.value);
    });
    plugin.setValue(parameter.id, value);
    driver.idle();
    if (parameter.flags.program) {
      driver.settle();  // Or it would overwrite the settings that follow it.
      applied.clear();
      names.reset();
    }
    applied.push_back({parameter.id, value});
  }
  return applied;
}

void readBack(Plugin& plugin, std::span<const Mailbox::Setting> settings) {
  std::map<ParamId, Normalized> last;
  for (const auto& setting : settings) last[setting.id] = setting.value;
  for (const auto& [id, wanted] : last) {
    const Parameter* parameter = plugin.find(id);
    const Normalized held = parameter ? plugin.value(id) : wanted;
    if (std::abs(held.value - wanted.value) < 1e-5) continue;
    const auto wantedText = shownText(plugin, *parameter, wanted), heldText = shownText(plugin, *parameter, held);
    if (wantedText == heldText) continue;
    plugin.context().warn(fmt::format("{}: {} was set to {}, but the plugin holds {}", plugin.info().name,
                                      parameter->name, wantedText, heldText));
  }
}

Preset presetOf(Plugin& plugin, bool orValues) {
  const auto& info = plugin.info();
  Preset preset{info.format, info.id, info.name};
  if (auto state = plugin.saveState()) {
    preset.state = std::move(*state);
  } else if (orValues) {
    preset.values = settableValues(plugin);
  } else {
    fail<PluginError>("{} ({}) saves no state. Add --values to store its parameters' values instead", info.name,
                      nameOf(info.format));
  }
  return preset;
}

}  // namespace trimpot
