// The readers of other programs' presets. Each gives nothing if its input is of another kind, and throws `InputError`
// if it is a damaged one. Text is as `decodeText` gives it.
#pragma once

#include <functional>
#include <optional>
#include <pugixml.hpp>
#include <string_view>

#include "model/state.h"

namespace trimpot::presets {

std::optional<Preset> parseVst2(std::string_view bytes);             ///< .fxp and .fxb
std::optional<Preset> parseNks(std::string_view bytes);              ///< .nksf
std::optional<Preset> parseSysex(std::string_view bytes);            ///< .syx
std::optional<Preset> parseBinaryAudioUnit(std::string_view bytes);  ///< .aupreset
std::optional<Preset> parsePackedAbleton(std::string_view bytes);    ///< .adv, .adg and .als
/// .RfxChain, .RPL and .rpp. Its errors name a line of `source`.
std::optional<Preset> parseReaper(std::string_view text, const std::string& source);
/// Any XML or JSON: one of the two below, or else a plugin's state itself.
std::optional<Preset> parseDocument(std::string_view text);

Preset readAudioUnit(pugi::xml_node propertyList);
Preset readAbleton(pugi::xml_node root);

// What they share.

/// A name from a file, fit for a message.
std::string nameFrom(std::string_view bytes);
/// Four bytes each.
std::vector<Normalized> valuesFrom(std::string_view floats, bool isBigEndian);
/// Adds a sound that `read` completes. Damage to it becomes its fault, and does not spoil the file's other sounds.
void addSound(Preset& preset, ForeignSound sound, const std::function<void(ForeignSound&)>& read);
/// Gives `sound` the contents of a preset that was stored inside it, and keeps what it says of its plugin.
void adoptContents(ForeignSound& sound, Preset inner);

}  // namespace trimpot::presets
