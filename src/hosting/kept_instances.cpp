#include "hosting/kept_instances.h"

#include "hosting/initial_state.h"
#include "model/midi.h"

namespace trimpot {
namespace {

// No state and no value holds what a plugin has made of MIDI that it got as messages. Few heed Reset All Controllers
// for the wheels and the pressure, so those are sent too.
std::vector<Event> controllerResets(const NoteInput& input) {
  constexpr std::uint8_t modulation = 1, resetAll = 121, centre = 64;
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
  return events;
}

std::vector<std::string> pathsOfFiles(Plugin& plugin) {
  std::vector<std::string> paths;
  for (const FileParameter& file : plugin.files()) paths.push_back(file.path);
  return paths;
}

}  // namespace

KeptInstances::Origin KeptInstances::originOf(Plugin& plugin, bool withValues) {
  Origin origin{.state = plugin.saveState(), .files = pathsOfFiles(plugin)};
  for (const auto& parameter : plugin.parameters()) {
    if (withValues && !parameter.flags.readOnly && !parameter.flags.program)
      origin.values.push_back({parameter.id, plugin.value(parameter.id)});
  }
  return origin;
}

std::unique_ptr<PluginInstance> KeptInstances::take(const Lineup::Entry& entry, const Timing& timing) {
  const auto isSame = [&](const Kept& kept) {
    return kept.location == entry.location && kept.timing == timing && kept.sound == entry.sound;
  };
  auto found = std::ranges::find_if(kept_, isSame);
  if (found == kept_.end()) found = std::ranges::find(kept_, entry.location, &Kept::location);
  Kept kept;
  if (found != kept_.end()) {
    kept = std::move(*found);
    kept_.erase(found);
    if (isSame(kept)) restoreSound(kept);
    if (kept.plugin && isSame(kept) && !kept.isUsed)
      return std::make_unique<PluginInstance>(std::move(kept.plugin), timing);
    kept.timing = timing;
    if (kept.plugin) restore(kept, origins_.at(entry.location).whenMade);
  }
  Origins& origins = origins_[entry.location];
  if (!kept.plugin) {
    kept.plugin = host_.load(entry.location);
    origins.whenMade = originOf(*kept.plugin, !kept.plugin->format().traits.capabilities.hostHoldsValues);
  }
  auto instance = withSound(std::move(kept.plugin), entry.sound, timing);
  origins.withSound = originOf(instance->plugin(), true);
  origins.sound = entry.sound;
  origins.timing = timing;
  return instance;
}

// It stays used if that takes more than a state: none takes a file away.
void KeptInstances::restoreSound(Kept& kept) {
  const Origins& origins = origins_.at(kept.location);
  if (!kept.isUsed || origins.timing != kept.timing || origins.sound != kept.sound ||
      origins.withSound.files != pathsOfFiles(*kept.plugin))
    return;
  restore(kept, origins.withSound);
  kept.isUsed = false;
}

void KeptInstances::restoreUsed() {
  for (Kept& kept : kept_) {
    try {
      restoreSound(kept);
    } catch (...) {  // NOLINT(bugprone-empty-catch): it is gone, and a new instance will take its place.
    }
  }
  std::erase_if(kept_, [](const Kept& kept) { return !kept.plugin; });
}

void KeptInstances::restore(Kept& kept, const Origin& origin) {
  PluginInstance instance(std::move(kept.plugin), kept.timing);
  Plugin& plugin = instance.plugin();
  const auto findMoved = [&] {
    std::vector<Mailbox::Setting> moved;
    std::ranges::copy_if(origin.values, std::back_inserter(moved), [&](const auto& first) {
      return plugin.find(first.id) && plugin.value(first.id) != first.value;
    });
    return moved;
  };
  // Values first: some plugins save no state, and for most others that is far slower to load.
  auto moved = findMoved();
  for (const auto& [id, value] : moved) plugin.setValue(id, value);
  if (const auto resets = controllerResets(plugin.noteInput()); !resets.empty() || !moved.empty()) {
    instance.setup.maxEvents = std::max(instance.setup.maxEvents, resets.size());
    instance.idle();
    instance.preroll({}, resets);
    instance.deactivate();
    instance.idle();
    moved = findMoved();
  }
  if (!moved.empty() || (origin.state && plugin.saveState() != origin.state)) {
    if (origin.state && !plugin.loadState(*origin.state)) return;
    for (const auto& [id, value] : moved) plugin.setValue(id, value);
    instance.idle();
    instance.settle();
  }
  kept.plugin = instance.release();
}

void KeptInstances::put(const PluginSpec& spec, std::unique_ptr<Plugin> plugin, const Timing& timing) {
  constexpr std::size_t mostKept = 16;
  kept_.push_back({spec.plugin, StartingSound::of(spec.initial), timing, std::move(plugin)});
  if (kept_.size() > mostKept) kept_.pop_front();
}

}  // namespace trimpot
