#include "live/edit_tracker.h"

#include "base/text.h"
#include "formats/preset_file.h"
#include "hosting/initial_state.h"
#include "plugin/stand_ins.h"
#include "plugin/values.h"

namespace trimpot::live {
namespace {

constexpr double sameValue = 1e-6;  // Plugins keep values as floats.

// The displayed text, unless that is rounded so far that it would set another value.
std::string exactText(Plugin& plugin, const Parameter& parameter, Normalized value, const std::string& shown) {
  try {
    const bool survives = !shown.empty() && printable(shown) == shown;
    if (survives && std::abs(Values(plugin, parameter).read(shown).value - value.value) < 10 * sameValue) return shown;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the text cannot be read back, so a number is given.
  }
  return fmt::format("norm:{:.7g}", value.value);
}

}  // namespace

std::string settingName(Names& names, const Parameter& parameter) {
  for (const auto& name : {parameter.name, parameter.path()}) {
    if (name.empty() || printable(name) != name || name.find('=') != std::string::npos) continue;
    try {
      if (names.find(name).id == parameter.id) return name;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it is ambiguous, so the next form is tried.
    }
  }
  return fmt::format("id:{}", raw(parameter.id));
}

EditTracker::EditTracker(Plugin& plugin)
    : plugin_(plugin), preset_(encodePreset(presetOf(plugin, true))), files_(plugin.files()) {
  for (const Parameter& parameter : plugin.parameters()) values_[parameter.id] = plugin.value(parameter.id);
}

Edited EditTracker::finish() {
  Edited edited{encodePreset(presetOf(plugin_, true))};
  edited.stateHasChanged = edited.preset != preset_;
  Names names(plugin_.info().name, plugin_.parameters());
  for (const Parameter& parameter : visibleParameters(plugin_.parameters(), plugin_.noteInput())) {
    const Normalized value = plugin_.value(parameter.id);
    const Normalized before = values_.try_emplace(parameter.id, parameter.initial).first->second;
    if (parameter.flags.readOnly || std::abs(value.value - before.value) < sameValue) continue;
    const auto shown = shownText(plugin_, parameter, value);
    // A program replaces other values, so it is set before them.
    edited.changes.insert(parameter.flags.program ? edited.changes.begin() : edited.changes.end(),
                          {{settingName(names, parameter), exactText(plugin_, parameter, value, shown)}, shown});
  }
  for (const FileParameter& file : plugin_.files()) {
    const auto before = std::ranges::find(files_, file.symbol, &FileParameter::symbol);
    if (!file.path.empty() && (before == files_.end() || before->path != file.path))
      edited.changes.push_back({{file.symbol, file.path}, file.path});
  }
  return edited;
}

}  // namespace trimpot::live
