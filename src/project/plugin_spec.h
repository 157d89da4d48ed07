// What the user asks of one plugin and of the engine, as plain values.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/automation.h"
#include "model/ports.h"
#include "trimpot/defaults.h"

namespace trimpot {

struct Setting {
  std::string name, value;
};

/// Before the path of a preset: the file is the plugin's state as it is.
constexpr std::string_view rawPresetPrefix = "raw:";

/// The starting values, in the order in which they apply.
struct InitialState {
  std::optional<Preset> preset;
  std::string presetName;  ///< For messages.
  std::string program;
  std::vector<Setting> settings;
  std::string folder;  ///< Where the path starts in a setting that gives a file; if empty, in the working folder.
};

/// Sends one MPE dimension to a parameter, as per-note modulation.
struct MpeMap {
  Dimension dimension = Dimension::pressure;
  std::string parameter;
  double depth = 1;  ///< As a fraction of the parameter's travel.
};

struct AutomationFile {
  std::string path;
  std::string parameter;  ///< The one that the file's curve is for; empty if the file names its own.
};

/// Where one of a plugin's extra output buses goes: to a file, or else into a track.
struct BusRoute {
  std::string bus;  ///< Its name or its index.
  std::string file, track;
};

/// One plugin of a chain, with all that is asked of it.
struct PluginSpec {
  std::string plugin;
  InitialState initial;
  std::vector<WrittenLane> lanes;
  std::vector<MpeMap> mpeMaps;
  std::string presetFile;                       ///< The worker reads it into `initial`.
  std::vector<AutomationFile> automationFiles;  ///< The worker adds them to `lanes`.

  std::vector<BusRoute> buses;
  std::string sidechain;  ///< A track.
  double mix = 1;         ///< From 0, dry, to 1, wet.
  bool bypass = false;    ///< Such a plugin is not even loaded.
  int channels = 0;       ///< The width to ask of its output, or 0.
  bool eachChannel = false;
  bool reuses = false;  ///< Takes an instance that an earlier job left, reset and restored, and leaves it for the next.
  std::string place;    ///< Where it was written, such as "song.json:12", for messages.
};

/// A short trial of a job, in place of the whole. Times are in seconds.
struct JobExcerpt {
  /// Lanes that do not move stay at their starting values, and may still cut blocks where they would have.
  enum class Lanes { move, onlyCut, doNothing };

  double from = 0;            ///< What comes before is rendered too, but at no set pace.
  double to = 0;              ///< The output ends here at the latest.
  bool gathersLanes = false;  ///< A lane that first moves too late to be heard is brought forward.
  Lanes lanes = Lanes::move;

  bool operator==(const JobExcerpt&) const = default;
};

/// How time is cut into blocks.
struct Timing {
  int rate = defaults::rate;
  int block = defaults::block;
  int resolution = defaults::resolution;
  bool split = defaults::split;
  bool offline = true;
  /// Seconds of discarded silence in which starting values settle. Without it, `usualPreroll`, and more if they glide.
  std::optional<double> preroll;
  double loadWait = 0;  ///< Seconds on the clock to give a plugin that loads in the background without saying so.
  double timeout = defaults::timeout;  ///< Seconds that a load may go without progress.
  /// The most seconds of audio to render in a second on the clock; without it, as many as the machine can.
  std::optional<double> pace;
  std::optional<JobExcerpt> excerpt;
  int timedBlocks = 0;   ///< For so many blocks from time 0, the report gives the time that the plugins took.
  bool isQuiet = false;  ///< The worker's plugins print nothing from then on.

  static constexpr double usualPreroll = 0.2;

  Frames frames(double seconds) const { return std::llround(seconds * rate); }
  bool operator==(const Timing&) const = default;
};

}  // namespace trimpot
