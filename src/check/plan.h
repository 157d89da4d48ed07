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
  std::string inputsFolder;  ///< Where the commands that reproduce a finding look for their inputs.

  std::optional<Description> old;  ///< What it is compared with.
  std::string oldLocation;         ///< Empty for a snapshot.
};

}  // namespace trimpot::check
