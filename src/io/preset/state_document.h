// States that are XML or JSON.
#pragma once

#include <optional>
#include <pugixml.hpp>
#include <set>

#include "io/preset/state_fit.h"

namespace trimpot {

/// Parses within the limits of a preset, and throws `InputError` past them. No entity is expanded.
pugi::xml_parse_result parsePresetXml(pugi::xml_document& document, std::string_view text);

/// The keys of a JSON object; nothing if the text is not a well-formed one.
std::optional<std::set<std::string>> keysOfJsonObject(std::string_view text);

/// For binary states with XML after a short header, as Surge's have: whether `saved` has it and `given` lacks it or
/// has it damaged.
bool lacksInnerXml(std::string_view given, std::string_view saved);

/// As `fitState`, for the plugin's own bytes. Nothing if neither is a document.
std::optional<FittedState> fitDocument(std::string_view given, std::string_view saved);

}  // namespace trimpot
