// What is asked of a live run, as plain values.
#pragma once

#include "live/device_request.h"
#include "live/messages.h"
#include "plugin/editor.h"
#include "project/project.h"
#include "surface/options.h"

namespace trimpot::live {

/// What a hand does to the automation that is playing.
enum class Mode {
  touch,  ///< It replaces it while it is on the control.
  latch,  ///< It replaces it from then on.
  write,  ///< All of it is replaced from the start of the run.
};
constexpr std::array<const char*, 3> modeNames{"touch", "latch", "write"};
constexpr std::array<const char*, 3> knobModeNames{"circular", "relative", "linear"};

/// The mode with that name. Throws `InputError` if there is none.
Mode modeNamed(const std::string& word);
KnobMode knobModeNamed(const std::string& word);

enum class Purpose {
  play,    ///< Until it is stopped.
  script,  ///< The same, for a parent that sends commands, and so knows what it has set.
  edit,    ///< Until the window of its one plugin closes. It answers with the plugin's state.
};

struct LiveJob {
  /// What one plugin has beside its `PluginSpec`.
  struct Extras {
    std::string recordFile, saveFile;
    bool editor = false;
    std::string layoutFile;    ///< In place of the one in the surfaces' options.
    std::optional<Slot> slot;  ///< Without one, it is for the plugin whose number in the run is its own in the list.
  };

  Project project;             ///< The rate and the block are the device's.
  std::vector<Extras> extras;  ///< For the first plugins; the others have none.
  surface::Options surfaces;
  DeviceRequest device;
  Purpose purpose = Purpose::play;
  bool loops = false;  ///< The song begins again at its end.
  Mode mode = Mode::touch;
  double thinning = 0.2;  ///< In percent of a parameter's travel.
  std::optional<KnobMode> knobMode;
  bool skipsUnsupported = false;     ///< What a recorded DAWproject cannot hold is a warning, not an error.
  std::string recordFile, saveFile;  ///< Projects.
  bool opensEditors = false;         ///< Of all plugins that have one.
  Project written;                   ///< As the user gave it. `prepare` fills it in.

  bool records() const;
  /// The master's input and MIDI then each loop at their own length, and lanes do not.
  bool repeatsInputs() const { return loops && (project.master().input.exists() || project.master().midi.exists()); }
};

/// Whether a file of this name is recorded or saved as a project.
bool isProjectFileName(const std::string& path);

/// Has the plugins loaded that scenes and controls name, and gives the tracks a pan that they move.
void prepare(LiveJob& job);

/// Throws `InputError` for what can be found wrong before any file is read.
void checkLiveJob(const LiveJob& job);

/// Makes it an edit of its one plugin: in a window unless it has a web surface, looped, and silent if it has nothing to
/// play and names no device.
void makeEdit(LiveJob& job);

}  // namespace trimpot::live
