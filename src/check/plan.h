#pragma once

#include <string>

#include "project/description.h"

namespace trimpot::check {

/// What the user asks of a check or a comparison.
struct Plan {
  std::string named;     ///< The plugin as the user called it.
  std::string location;  ///< Where that is.
  int seed = 1;
  int mostParameters = 100;
  Timing timing;
  std::vector<int> rates{8000, 16000, 22050, 32000, 44100, 88200, 96000, 176400, 192000};
  InitialState initial;      ///< Where every instance starts.
  bool playsAudio = true;    ///< Whether any of its rules does.
  std::string program;       ///< The `trimpot` command, for workers.
  std::string inputsFolder;  ///< Where the commands that reproduce a finding look for their inputs.

  std::optional<Description> old;  ///< What it is compared with.
  std::string oldNamed;
  std::string oldLocation;  ///< Empty for a snapshot.
};

}  // namespace trimpot::check
