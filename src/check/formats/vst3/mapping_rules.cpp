// The rules that a VST3 plugin's mappings name what it has.
#include "check/trial.h"
#include "report/description_text.h"
#include "sdk/vst3.h"

namespace trimpot::check {
namespace {

constexpr Requirement mapsToParameters{"What a MIDI controller is mapped to is one of the plugin's parameters."};
constexpr Requirement mapsToExpressions{"What a movement is mapped to is one of the plugin's note expressions.",
                                        "ivstphysicalui.h"};

}  // namespace

void checkMidiMapping(Trial& trial) {
  NoteInput input = trial.plugin().noteInput();
  // No host asks about a bus or a channel that the plugin does not have.
  std::erase_if(input.mappings, [&](const MidiMapping& mapping) {
    return !input.exists() || mapping.channel >= input.channels || mapping.number == MidiMapping::program;
  });
  if (input.mappings.empty()) return trial.inapplicable("it maps no MIDI controller");
  std::set<ParamId> told;
  for (const MidiMapping& mapping : input.mappings) {
    if (trial.plugin().find(mapping.parameter) || !told.insert(mapping.parameter).second) continue;
    trial.report(Severity::error, mapsToParameters, nullptr,
                 fmt::format("{} on channel {} is mapped to id {}, which no parameter has",
                             controllerName(mapping.number), mapping.channel + 1, raw(mapping.parameter)));
  }
  trial.measured(counted(std::ssize(input.mappings), "mapping"));
}

void checkPhysicalMapping(Trial& trial) {
  const NoteInput input = trial.plugin().noteInput();
  std::int64_t count = 0;
  for (std::size_t dimension = 0; dimension < input.physical.size(); ++dimension) {
    const auto id = input.physical[dimension];
    // The host does not list the two expressions that are text.
    if (!id || id == vst3::vst::kTextTypeID || id == vst3::vst::kPhonemeTypeID) continue;
    ++count;
    if (std::ranges::count(input.expressions, *id, &NoteExpression::id) > 0) continue;
    trial.report(Severity::error, mapsToExpressions, nullptr,
                 fmt::format("{} is mapped to note expression {}, which the plugin does not declare",
                             dimensionNames[dimension], *id));
  }
  count > 0 ? trial.measured(counted(count, "mapping")) : trial.inapplicable("it maps no movement");
}

}  // namespace trimpot::check
