// Which of a file's sounds is meant for a plugin.
#pragma once

#include "plugin/plugin.h"

namespace trimpot {

enum class SoundOwner { thisPlugin, unknown, another };

/// Goes by what the file says. The sound may come from another format of the plugin.
SoundOwner ownerOf(const ForeignSound& sound, Plugin& plugin);

struct ChosenSound {
  const ForeignSound* sound = nullptr;
  bool isByName = false;
};

/// `name` may be empty, or one of the plugin's own programs. Throws `InputError` if no sound is for the plugin, or if
/// several are and `name` is none of them.
ChosenSound chooseSound(const Preset& preset, Plugin& plugin, const std::string& name);

}  // namespace trimpot
