// What the user asks of one plugin and of the engine, as plain values.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "model/automation.h"
#include "model/ports.h"

namespace trimpot {

struct Setting {
  std::string name, value;
};

/// The starting values, in the order in which they apply.
struct InitialState {
  std::optional<Preset> preset;
  std::string presetName;  ///< For messages.
  std::string program;
  std::vector<Setting> settings;
};

/// Sends one MPE dimension to a parameter, as per-note modulation.
struct MpeMap {
  Dimension dimension = Dimension::pressure;
  std::string parameter;
  double depth = 1;  ///< As a fraction of the parameter's travel.
};

struct Recipe {
  InitialState initial;
  std::vector<WrittenLane> lanes;
  std::vector<MpeMap> mpeMaps;
};

/// How time is cut into blocks.
struct Timing {
  int rate = 48000;
  int block = 512;
  int resolution = 32;
  bool split = true;
  bool offline = true;
  double preroll = 0.2;  ///< Seconds of discarded silence in which starting values settle.
  double loadWait = 0;   ///< Seconds on the clock to give a plugin that loads in the background without saying so.
  double timeout = 60;   ///< Seconds that a load may go without progress.
  /// The most seconds of audio to render in a second on the clock; without it, as many as the machine can.
  std::optional<double> pace;

  Frames frames(double seconds) const { return std::llround(seconds * rate); }
};

}  // namespace trimpot
