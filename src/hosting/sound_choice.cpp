#include "hosting/sound_choice.h"

#include <algorithm>

#include "base/text.h"
#include "io/audio/fields.h"
#include "io/preset/state_fit.h"
#include "plugin/distinct_names.h"

namespace trimpot {
namespace {

// Frameworks build a plugin's class id around the code of its VST2, in either byte order.
bool idHoldsCode(const std::string& id, std::uint32_t code) {
  const auto digits = fold(id);
  const auto holds = [&](std::uint64_t number) { return digits.find(fmt::format("{:08x}", number)) != digits.npos; };
  return code != 0 && (holds(code) || holds(littleField(bigBytes(code), 0)));
}

// REAPER adds the maker and the channels: "Synth (Maker) (4 out)". Live names a VST2 after its file: "Synth_x64".
bool isTitleOf(const std::string& title, const PluginInfo& plugin) {
  const auto folded = fold(title), name = fold(plugin.name);
  if (!folded.starts_with(name)) return false;
  const auto rest = std::string_view(folded).substr(name.size());
  return rest.empty() || rest.starts_with(" (") || rest == "_x64" || rest == ".64" || rest == "-64";
}

std::vector<const ForeignSound*> soundsFor(const Preset& preset, Plugin& plugin) {
  std::vector<const ForeignSound*> own, unknown;
  for (const ForeignSound& sound : preset.sounds) {
    const SoundOwner owner = ownerOf(sound, plugin);
    if (owner != SoundOwner::another) (owner == SoundOwner::thisPlugin ? own : unknown).push_back(&sound);
  }
  if (!own.empty()) return own;
  if (unknown.size() < 2) return unknown;
  const auto saved = plugin.saveState().value_or(State{}).main;
  auto alike = unknown;
  std::erase_if(alike, [&](const ForeignSound* sound) {
    return sound->form != ForeignSound::Form::values &&
           fitState(sound->state.main, saved).likeness == Likeness::different;
  });
  return alike.empty() ? std::vector{unknown.front()} : alike;  // The first one's refusal will say why.
}

[[noreturn]] void failOtherPlugins(const Preset& preset, const PluginInfo& plugin) {
  std::vector<std::string> owners;
  for (const ForeignSound& sound : preset.sounds) {
    const auto& owner = sound.pluginName.empty() ? sound.pluginId : sound.pluginName;
    if (std::ranges::count(owners, owner) == 0) owners.push_back(owner);
  }
  fail("this is {} that holds nothing for {}. Load it into {}", preset.kind, plugin.name, quotedList(owners));
}

}  // namespace

SoundOwner ownerOf(const ForeignSound& sound, Plugin& plugin) {
  const PluginInfo& info = plugin.info();
  const bool hasComparableId = sound.format == info.format && !sound.pluginId.empty();
  if (hasComparableId) return plugin.takesStatesOf(sound.pluginId) ? SoundOwner::thisPlugin : SoundOwner::another;
  if (idHoldsCode(info.id, sound.code)) return SoundOwner::thisPlugin;
  if (sound.pluginName.empty()) return SoundOwner::unknown;
  return isTitleOf(sound.pluginName, info) ? SoundOwner::thisPlugin : SoundOwner::another;
}

ChosenSound chooseSound(const Preset& preset, Plugin& plugin, const std::string& name) {
  const auto sounds = soundsFor(preset, plugin);
  if (sounds.empty()) failOtherPlugins(preset, plugin.info());
  DistinctNames distinct;
  std::vector<std::string> names;
  names.reserve(sounds.size());
  for (const ForeignSound* sound : sounds)
    names.push_back(distinct.add(sound->name.empty() ? plugin.info().name : sound->name));

  auto found = std::ranges::find(names, name);
  if (found == names.end()) found = std::ranges::find(names, fold(name), fold);
  if (!name.empty() && found != names.end()) return {sounds[found - names.begin()], true};
  if (sounds.size() == 1) return {sounds.front()};
  const auto current = std::ranges::find(sounds, true, &ForeignSound::isCurrent);
  if (name.empty() && current != sounds.end()) return {*current};

  constexpr std::size_t mostListed = 128;  // Nothing else lists them.
  const auto near = name.empty() ? std::vector<std::string>() : closest(name, names);
  fail("this is {} with {} sounds for {}{}. Choose one with {}: {}", preset.kind, sounds.size(), plugin.info().name,
       name.empty() ? "" : fmt::format(", and none is \"{}\"", name), option("program"),
       quotedList(near.empty() ? names : near, mostListed));
}

}  // namespace trimpot
