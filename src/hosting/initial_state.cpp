#include "hosting/initial_state.h"

#include "base/fail.h"
#include "hosting/condition.h"
#include "hosting/foreign_preset.h"
#include "hosting/programs.h"

namespace trimpot {
namespace {

void requireOwnPreset(Plugin& loaded, const Preset& preset, const std::string& name) {
  const PluginInfo& plugin = loaded.info();
  if (preset.format == plugin.format && (preset.pluginId.empty() || loaded.takesStatesOf(preset.pluginId))) return;
  if (preset.pluginId.empty()) {
    fail("{}: is the state of a {} plugin, and {} was loaded as {}. Put {}: before the plugin's name", name,
         preset.format, plugin.name, plugin.format, preset.format);
  }
  const auto owner =
      preset.pluginName.empty() ? preset.pluginId : fmt::format("{} ({})", preset.pluginName, preset.pluginId);
  fail("{}: is a preset of the {} plugin {}, not of the {} plugin {} ({}). Load it into the plugin that saved it", name,
       preset.format, owner, plugin.format, plugin.name, plugin.id);
}

void loadPreset(PluginInstance& instance, const Preset& preset, const std::string& name) {
  Plugin& plugin = instance.plugin();
  requireOwnPreset(plugin, preset, name);
  instance.tellRate();  // LSP's Referencer hangs if it gets a state first.
  const Condition before = conditionOf(plugin);
  if (preset.values.empty() || !preset.state.main.empty()) {
    // ZamAutoSat has nothing to save, and refuses that when it comes back.
    if (!plugin.loadState(preset.state) && before.state.value_or(State{}) != preset.state) {
      fail<Code::refused>("{} refused the state in {}. It may be damaged, or come from {}", plugin.info().name,
                          name.empty() ? "the project" : name,
                          preset.pluginId.empty() ? "another plugin" : "a newer version of the plugin");
    }
    instance.idle();
  }
  for (const auto& [id, value] : preset.values) {
    const Parameter* parameter = plugin.find(id);
    if (parameter && !parameter->flags.readOnly && !parameter->flags.hidden) {
      plugin.setValue(id, value);
    } else {
      plugin.context().warn({Code::presetIncomplete, fmt::format("{}: {} no longer takes a value for id:{}", name,
                                                                 plugin.info().name, raw(id))});
    }
  }
  instance.settle();
  if (!name.empty() && before == conditionOf(plugin)) {
    plugin.context().warn(
        {Code::presetChangedNothing,
         say("{}: changed nothing in {}. It holds the defaults, or the plugin ignored it", name, plugin.info().name)});
  }
}

}  // namespace

void loadSound(PluginInstance& instance, const StartingSound& initial) {
  instance.idle();
  std::string program = initial.program;
  if (initial.preset && initial.preset->kind.empty()) {
    loadPreset(instance, *initial.preset, initial.presetName);
  } else if (initial.preset) {
    program = loadForeignPreset(instance, *initial.preset, initial.presetName, program);
  }
  if (!program.empty()) chooseProgram(instance, program);
}

std::unique_ptr<PluginInstance> withSound(std::unique_ptr<Plugin> plugin, const StartingSound& sound,
                                          const Timing& timing) {
  plugin->context().startFirst([&] { plugin->prepareFor(timing.rate, timing.block); });
  auto instance = std::make_unique<PluginInstance>(std::move(plugin), timing);
  loadSound(*instance, sound);
  instance->stopWatchingQueues();
  return instance;
}

Settings applyInitialState(PluginInstance& instance, const InitialState& initial) {
  loadSound(instance, StartingSound::of(initial));
  Settings settings(instance);
  settings.add(initial.settings, initial.folder);
  return settings;
}

Preset presetOf(Plugin& plugin, bool orValues) {
  const auto& info = plugin.info();
  Preset preset{info.format, info.id, info.name};
  if (auto state = plugin.saveState()) {
    preset.state = std::move(*state);
  } else if (orValues) {
    preset.values = settableValues(plugin);
  } else {
    fail<Code::refused>("{} ({}) saves no state. {}", info.name, info.format,
                        phrase({.command = "Add --values to store its parameters' values instead",
                                .library = "Keep the values that `parameters()` gives instead"}));
  }
  return preset;
}

}  // namespace trimpot
