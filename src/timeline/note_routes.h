#pragma once

#include <span>

#include "plugin/plugin.h"
#include "project/plugin_spec.h"

namespace trimpot {

/// Where each kind of MIDI goes in one plugin, as tables that the audio thread can read.
struct NoteRoutes {
  struct Modulation {
    Dimension dimension;
    ParamId parameter;
    double depth;
    Addressing by;  ///< The one finest way that the parameter allows.
  };
  struct Mapped {
    ParamId parameter{};
    int steps = 0;
    bool exists = false;
    bool isOwn = false;      ///< No other channel shares the parameter.
    bool isMessage = false;  ///< The parameter only stands in for the message, which the plugin rebuilds.
  };

  NoteRoutes() = default;
  NoteRoutes(const NoteInput& input, std::vector<Modulation> modulations);

  const Mapped& mapped(int channel, int number) const {
    return table.size() == 1 ? table.front() : table[channel * MidiMapping::numbers + number];
  }
  bool modulates(Dimension dimension) const;

  bool hasStandIns = false, hasPrograms = false;  ///< Whether any mapping is of that kind.
  bool takesNotes = false, takesMidi = false, takesSysex = false;
  int channels = 16;
  std::array<std::optional<NoteExpression>, 3> expressions;  ///< By dimension.
  std::vector<Modulation> modulations;
  std::vector<Mapped> table = std::vector<Mapped>(1);  ///< Without any mapping, one entry stands for all.
};

/// Throws `InputError` unless each parameter can be modulated note by note.
std::vector<NoteRoutes::Modulation> resolveMpeMaps(Plugin& plugin, const NoteInput& input,
                                                   std::span<const MpeMap> maps);

}  // namespace trimpot
