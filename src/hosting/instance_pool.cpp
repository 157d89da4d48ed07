#include "hosting/instance_pool.h"

#include "hosting/plugin_instance.h"
#include "model/midi.h"

namespace trimpot {
namespace {

// No state and no value holds what a plugin has made of MIDI that it got as messages. Few heed Reset All Controllers
// for the wheels and the pressure, so those are sent too.
void resetControllers(PluginInstance& instance) {
  constexpr std::uint8_t modulation = 1, resetAll = 121, centre = 64;
  const NoteInput input = instance.plugin().noteInput();
  std::vector<Event> events;
  for (int channel = 0; input.takesMidi && channel < 16; ++channel) {
    const auto add = [&](int kind, std::uint8_t first, std::uint8_t second) {
      events.push_back({.kind = Event::Kind::midi, .midi = {static_cast<std::uint8_t>(kind | channel), first, second}});
    };
    add(MidiMessage::controller, modulation, 0);
    add(MidiMessage::controller, resetAll, 0);
    add(MidiMessage::pressure, 0, 0);
    add(MidiMessage::bend, 0, centre);
  }
  if (input.hasStandIns()) {
    for (const auto& mapping : input.mappings) {
      const bool isBend = mapping.number == MidiMapping::bend;
      if (isBend || mapping.number == modulation || mapping.number == resetAll ||
          mapping.number == MidiMapping::pressure)
        events.push_back({.target = raw(mapping.parameter), .value = isBend ? 8192 / 16383.0 : 0, .isMessage = true});
    }
  }
  if (events.empty()) return;
  instance.setup.maxEvents = events.size();
  instance.preroll({}, events);
  instance.deactivate();
  instance.idle();
}

}  // namespace

std::unique_ptr<Plugin> InstancePool::take(const std::string& location, const Timing& timing) {
  const auto found = std::ranges::find(kept_, location, &Kept::location);
  if (found == kept_.end()) {
    auto plugin = host_.load(location);
    Origin& origin = origins_[location] = {plugin->saveState()};
    if (plugin->format().traits.capabilities.hostHoldsValues) return plugin;
    for (const auto& parameter : plugin->parameters()) {
      if (!parameter.flags.readOnly && !parameter.flags.program)
        origin.values.push_back({parameter.id, plugin->value(parameter.id)});
    }
    return plugin;
  }

  Kept kept = std::move(*found);
  kept_.erase(found);
  if (!kept.isUsed && kept.timing == timing) return std::move(kept.plugin);
  auto plugin = restore(std::move(kept.plugin), location, timing);
  return plugin ? std::move(plugin) : take(location, timing);
}

void InstancePool::restoreUsed() {
  for (Kept& kept : kept_) {
    try {
      if (std::exchange(kept.isUsed, false)) kept.plugin = restore(std::move(kept.plugin), kept.location, kept.timing);
    } catch (...) {  // NOLINT(bugprone-empty-catch): it is gone, and a new instance will take its place.
    }
  }
  std::erase_if(kept_, [](const Kept& kept) { return !kept.plugin; });
}

std::unique_ptr<Plugin> InstancePool::restore(std::unique_ptr<Plugin> used, const std::string& location,
                                              const Timing& timing) {
  PluginInstance instance(std::move(used), timing);
  Plugin& plugin = instance.plugin();
  const Origin& origin = origins_.at(location);
  resetControllers(instance);
  // Values too: some plugins save no state, and no state holds what MIDI controllers have moved.
  std::vector<Mailbox::Setting> moved;
  std::ranges::copy_if(origin.values, std::back_inserter(moved), [&](const auto& first) {
    return plugin.find(first.id) && plugin.value(first.id) != first.value;
  });
  if (origin.state && !plugin.loadState(*origin.state)) return nullptr;
  for (const auto& [id, value] : moved) plugin.setValue(id, value);
  instance.idle();
  instance.settle();
  return instance.release();
}

void InstancePool::put(const std::string& location, std::unique_ptr<Plugin> plugin, const Timing& timing) {
  constexpr std::size_t mostKept = 16;
  kept_.push_back({location, std::move(plugin), timing});
  if (kept_.size() > mostKept) kept_.pop_front();
}

}  // namespace trimpot
