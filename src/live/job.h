// What is asked of a live run, as plain values.
#pragma once

#include <atomic>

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

struct LiveJob {
  /// What one plugin has beside its `PluginSpec`.
  struct Extras {
    std::string recordFile, saveFile;
    bool editor = false;
  };

  Project project;             ///< The rate and the block are JACK's.
  std::vector<Extras> extras;  ///< For the first plugins; the others have none.
  surface::Options surfaces;
  std::string clientName;
  bool hasSidechain = false;
  bool connects = false;
  Mode mode = Mode::touch;
  double thinning = 0.2;  ///< In percent of a parameter's travel.
  std::optional<KnobMode> knobMode;
};

/// Throws `InputError` for what can be found wrong before any file is read.
void checkLiveJob(const LiveJob& job);

std::string encodeLiveJob(const LiveJob& job);
LiveJob decodeLiveJob(const std::string& bytes);

/// What a run and its parent share in memory.
struct Handshake {
  std::atomic<bool> isLive, shouldStop;
};

}  // namespace trimpot::live
