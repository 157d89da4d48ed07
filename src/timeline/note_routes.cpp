#include "timeline/note_routes.h"

#include <map>

#include "base/text.h"
#include "plugin/names.h"

namespace trimpot {

NoteRoutes::NoteRoutes(const NoteInput& input, std::vector<Modulation> modulations)
    : hasStandIns(input.hasStandIns()),
      takesNotes(input.takesNotes),
      takesMidi(input.takesMidi),
      takesSysex(input.takesSysex),
      channels(input.channels),
      modulations(std::move(modulations)) {
  using Kind = NoteExpression::Kind;
  constexpr std::array usual{Kind::tuning, Kind::brightness, Kind::pressure};
  for (std::size_t i = 0; i < usual.size(); ++i) {
    auto found = std::ranges::find(input.expressions, input.physical[i], [](auto& e) { return std::optional(e.id); });
    if (found == input.expressions.end()) found = std::ranges::find(input.expressions, usual[i], &NoteExpression::kind);
    if (found != input.expressions.end()) expressions[i] = *found;
  }

  if (input.mappings.empty()) return;
  table.resize(std::size_t{16} * MidiMapping::numbers);
  std::map<ParamId, int> users;
  for (const auto& mapping : input.mappings) ++users[mapping.parameter];
  for (const auto& [channel, number, parameter, steps] : input.mappings) {
    const bool isProgram = number == MidiMapping::program;
    hasPrograms = hasPrograms || isProgram;
    table[channel * MidiMapping::numbers + number] = {parameter, steps, true, users[parameter] == 1,
                                                      hasStandIns && !isProgram};
    if (users[parameter] == 1) channels = std::max(channels, channel + 1);
  }
  // Notes on a channel that the plugin lacks are played on its first, so their controllers go there too.
  for (int i = channels * MidiMapping::numbers; i < std::ssize(table); ++i) {
    if (table[i].exists) continue;
    table[i] = table[i % MidiMapping::numbers];
    table[i].isOwn = false;
  }
}

bool NoteRoutes::modulates(Dimension dimension) const {
  return std::ranges::count(modulations, dimension, &Modulation::dimension) > 0;
}

std::vector<NoteRoutes::Modulation> resolveMpeMaps(Plugin& plugin, const NoteInput& input,
                                                   std::span<const MpeMap> maps) {
  std::vector<NoteRoutes::Modulation> modulations;
  Names names(plugin.info().name, plugin.parameters());
  for (const auto& map : maps) {
    withPlace([] { return option("mpe_map"); },
              [&] {
                if (!plugin.takesModulation()) {
                  fail("{} has no per-note modulation. Use the CLAP build of {}, or its note expressions",
                       plugin.format().traits.title, plugin.info().name);
                }
                const Parameter& parameter = names.find(map.parameter);
                requireSettable(parameter);
                const Addressing& allowed = parameter.flags.modulation;
                Addressing by{.note = allowed.note && input.takesNotes};
                by.channel = !by.note && allowed.channel;
                by.key = !by.note && allowed.key;
                if (!parameter.flags.modulatable || by == Addressing{}) {
                  const auto words = wordsOf(parameter.flags);
                  fail("{} cannot be modulated for one note. It is {}", parameter.name,
                       words.empty() ? "only settable" : quotedList(words));
                }
                modulations.push_back({map.dimension, parameter.id, map.depth, by});
              });
  }
  return modulations;
}

}  // namespace trimpot
