// What passes between a client and its worker.
#pragma once

#include <variant>

#include "base/messages.h"
#include "hosting/habit_book.h"
#include "project/axis.h"
#include "project/description.h"
#include "project/habits.h"
#include "project/report.h"
#include "report/page_request.h"

namespace trimpot {

/// What a worker has learnt of plugins. The caller keeps it, since the process that has learnt it may not last.
struct Lessons {
  std::map<std::string, HabitBook::Page> habits;
  std::set<std::string> restless;        ///< See `HostContext::restlessPlugins`.
  std::set<std::string> needCleanStart;  ///< The locations of those that are slow to make, or touch their globals.
};

struct Request {
  /// Answered by a `std::vector<PluginInfo>`.
  struct List {
    std::string path;
    bool quietly;  ///< The worker prints nothing from then on.
  };
  /// Answered by a `Description`.
  struct Describe {
    PluginSpec plugin;
    Timing timing;
    bool withParameters = true;
  };
  /// Answered by the text to print.
  struct Pages {
    PluginSpec plugin;
    Timing timing;
    PageRequest request;
  };
  /// Answered by a `Preset`.
  struct Save {
    PluginSpec plugin;
    Timing timing;
    bool orValues = false;
  };
  /// Answered by the `PluginSpec` that `portableSpec` gives.
  struct MakePortable {
    PluginSpec plugin;
    Timing timing;
    std::vector<MidiMessage> midi;
  };
  /// Answered by an `Adjusted`. An instance stays loaded from one of these to the next.
  struct Adjust {
    PluginSpec plugin;
    Timing timing;
    std::vector<Setting> more;  ///< Applied after the spec's own.
    /// Names for the plugin as it is before and after them. An instance that is at `before` is spared the spec's state.
    std::string before, after;
    bool withParameters = false;
    std::vector<Report::Reading> readings;  ///< What to describe its meters at.
  };
  /// Answered by a `Report` of its plugins and routing. Nothing is rendered.
  struct Survey {
    Project project;
  };

  /// Answered by a `std::vector<Axis>`.
  struct Axes {
    PluginSpec plugin;
    Timing timing;
    AxisChoice choice;
  };

  std::string folder;  ///< Where relative paths start.
  /// A project is answered by a `Report` of what was rendered, and so is a stream's first chunk once its last has been
  /// played. Later chunks are further turns. A question is answered by `Habits`, and its worker is of no more use.
  std::variant<List, Describe, Pages, Save, MakePortable, Project, Adjust, Chunk, Survey, HabitQuestion, Axes> task;
  std::string lessons;  ///< The last that this caller's workers have posted.
  bool isLast = false;  ///< No take will follow, so nothing need be kept clean for one.
};

}  // namespace trimpot
