// What only shows of a plugin when a signal goes through it, and is therefore learnt on spare instances.
#pragma once

#include "project/plugin_spec.h"

namespace trimpot {

struct Habits {
  bool worksLate = false;      ///< It applies values from a timer, or from a thread that polls.
  bool losesValues = false;    ///< It drops some that come together, though it reports them as held.
  Frames glide = 0;            ///< How much more pre-roll than the usual its values need.
  int grid = 1;                ///< It distorts its input unless blocks are cut at multiples of this.
  bool bendsAllNotes = false;  ///< A bend on one MPE channel moves the notes of another.
  bool operator==(const Habits&) const = default;
};

/// A plugin as one job sets it up, and which of its habits matter to that job.
struct HabitQuestion {
  std::string plugin;
  InitialState initial;  ///< Its settings are by id and normalised, and hold the lanes' starts too.
  Timing timing;
  int inputChannels = 0;
  std::uint32_t inputMask = 0;
  int channels = 0;
  bool feedsSidechain = false;
  bool asksOfRest = false, asksOfGrid = false, asksOfMpe = false;
};

}  // namespace trimpot
