#include "live/edit_tracker.h"

#include "base/text.h"
#include "formats/preset_file.h"
#include "hosting/initial_state.h"
#include "plugin/stand_ins.h"
#include "plugin/values.h"

namespace trimpot::live {
namespace {

constexpr double sameValue = 1e-6;  // Plugins keep values as floats.

}  // namespace

std::string exactText(Plugin& plugin, const Parameter& parameter, Normalized value) {
  auto shown = shownText(plugin, parameter, value);
  try {
    const bool survives = !shown.empty() && printable(shown) == shown;
    if (survives && std::abs(Values(plugin, parameter).read(shown).value - value.value) < 10 * sameValue) return shown;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the text cannot be read back, so a number is given.
  }
  return fmt::format("norm:{:.7g}", value.value);
}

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

void EditTracker::look() {
  for (const auto& [id, start] : values_) {
    if (plugin_.find(id) && std::abs(plugin_.value(id).value - start.value) >= sameValue) disturbed_.insert(id);
  }
}

Edited EditTracker::finish() {
  Edited edited{encodePreset(presetOf(plugin_, true))};
  edited.stateHasChanged = edited.preset != preset_;
  Names names(plugin_.info().name, plugin_.parameters());
  const auto parameters = visibleParameters(plugin_.parameters(), plugin_.noteInput());
  const auto differs = [&](const Parameter& parameter) {
    const Normalized before = values_.try_emplace(parameter.id, parameter.initial).first->second;
    return std::abs(plugin_.value(parameter.id).value - before.value) >= sameValue;
  };
  // The new program may not have a value that was put back to where it began.
  const bool hasNewProgram =
      std::ranges::any_of(parameters, [&](const Parameter& each) { return each.flags.program && differs(each); });
  for (const Parameter& parameter : parameters) {
    const Normalized value = plugin_.value(parameter.id);
    if (parameter.flags.readOnly || !(differs(parameter) || (hasNewProgram && disturbed_.contains(parameter.id))))
      continue;
    const auto shown = shownText(plugin_, parameter, value);
    // A program replaces other values, so it is set before them.
    edited.changes.insert(parameter.flags.program ? edited.changes.begin() : edited.changes.end(),
                          {{settingName(names, parameter), exactText(plugin_, parameter, value)}, shown});
  }
  for (const FileParameter& file : plugin_.files()) {
    const auto before = std::ranges::find(files_, file.symbol, &FileParameter::symbol);
    if (!file.path.empty() && (before == files_.end() || before->path != file.path))
      edited.changes.push_back({{file.symbol, file.path}, file.path});
  }
  return edited;
}

}  // namespace trimpot::live
