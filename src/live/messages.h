// What passes between a live run and its parent while it plays, and when it ends.
#pragma once

#include "base/diagnostic.h"
#include "base/messages.h"
#include "model/midi.h"
#include "project/plugin_spec.h"

namespace trimpot::live {

/// Where a plugin stands in a project.
struct Slot {
  std::size_t track = 0, index = 0;
  bool operator==(const Slot&) const = default;
};

/// A track, or one of its plugins.
struct Owner {
  std::size_t track = 0;
  std::optional<std::size_t> plugin;
  bool prefersParameters = false;  ///< "bypass" is then the plugin's own parameter, if it has one.
};

/// A parameter at one value.
struct NamedValue {
  Owner owner;
  std::string name;  ///< One that finds it, and no other parameter.
  std::string text;  ///< As the plugin displays it.
  double normalized = 0;
  double seconds = 0;  ///< On the run's clock.
};

/// The run's first message, once it plays.
struct Started {
  std::vector<std::string> lines;  ///< What to tell the user.
  std::string device, webAddress, oscAddress;
  int rate = 0, period = 0;
  bool hasWindow = false;
};

/// Each but `stop` gets a `Reply`.
struct Command {
  enum class Kind : std::uint8_t {
    stop,
    status,
    set,
    get,
    midi,
    peaks,
    edits,
    callScene,
    storeScene,
    roll,
    seek,
    loop,
    save
  };
  Kind kind = Kind::status;
  std::optional<Owner> target;
  std::vector<Setting> settings;  ///< To set; or with no values, to get.
  std::vector<MidiMessage> midi;  ///< Timed from now.
  std::string text;               ///< A scene or a time.
  std::vector<double> numbers;    ///< A scene's program, or whether to roll or to loop. A loop's ends are a setting.
};

struct Reply {
  struct State {
    double position = 0;
    bool rolls = true;
    std::vector<std::string> scenes;
    std::string saved;
  };
  std::optional<Diagnostic> error;  ///< Why the command was refused.
  double seconds = 0;
  Frames latency = 0;
  std::vector<NamedValue> values;
  std::vector<float> peaks;
  State state;
};

/// How an edit has left its plugin. It is empty for any other run.
struct Edited {
  struct Change {
    Setting setting;    ///< Gives exactly the new value.
    std::string shown;  ///< What the plugin displays for it.
  };
  std::string preset;  ///< As a file holds it.
  std::vector<Change> changes;
  bool stateHasChanged = false;
  std::optional<Diagnostic> loss;  ///< If the run ended because its device went away.
};

}  // namespace trimpot::live
