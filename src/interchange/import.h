// A project as it was read, with all that stands in the way of playing it as its author heard it.
#pragma once

#include "base/diagnostic.h"
#include "project/description.h"
#include "project/project.h"

namespace trimpot {

/// Something that trimpot cannot play, or that a file cannot hold.
struct Obstacle {
  std::size_t track = 0;
  std::optional<std::size_t> input;  ///< The track whose sound it works on. Without one, it makes sound itself.
  std::optional<std::size_t> slot;   ///< The plugin that it belongs to.
  std::string place, what;
  std::string instead;  ///< What happens if it is skipped, unless it is just left out.
  bool isHeard = true;
};

/// What a DAW's file holds for a track, before loops and curves are expanded.
struct Contents {
  std::size_t clips = 0, notes = 0, points = 0;
};

struct Import {
  struct PluginFacts {
    std::string name;
    bool isOn = true, isInstrument = false;
    bool mayLackSidechain = false;  ///< The file does not say whether it has the input that its track offers it.
    bool isMissing = false;
    bool countsChannels = false;  ///< Its buses are still given by their first channel.
  };
  struct TrackFacts {
    bool isAdded = false;  ///< It stands for a route, and is no track of the DAW's.
    Contents contents;
    std::vector<PluginFacts> plugins;
  };

  Project project;
  std::string application;
  std::vector<TrackFacts> tracks;
  std::vector<Obstacle> obstacles;
  std::vector<Diagnostic> remarks;  ///< Warnings that need no flag.
};

/// How a reader asks about the plugins of this machine. Both throw `InputError` for one that is not installed.
struct PluginLookup {
  std::function<void(const std::string& plugin)> locate;
  std::function<Description(const PluginSpec& plugin)> describe;
};

struct ReadOptions {
  bool skipsUnsupported = false;  ///< Otherwise an obstacle that would be heard is an error.
  bool hasStems = false;          ///< Each track is heard, even if it never reaches the master.
  bool keepsMissing = false;      ///< For a project that is not played here: absent plugins and files stay in it.
  PluginLookup plugins;           ///< Without it, each plugin counts as installed.
  Warn warn;
};

/// For a project of trimpot's own, which has no obstacles until its plugins and files are looked for.
Import importOf(Project project);

/// Adds the plugins and files that are missing to the obstacles, takes them out, and marks which would be heard.
void findObstacles(Import& imported, const ReadOptions& options);

/// `track "Bass": the VST2 plugin "Sub"`
std::string describeObstacle(const Obstacle& obstacle, const Project& project);

/// Throws `InputError` with a line for each obstacle that is heard, unless they are skipped. Warns of all the others.
/// `verb` is what cannot be done with them, such as "played".
void reportObstacles(std::vector<Obstacle> obstacles, const Project& project, const ReadOptions& options,
                     const char* verb = "played");

}  // namespace trimpot
