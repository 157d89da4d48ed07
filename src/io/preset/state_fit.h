// Makes a state from another build of a plugin into one for the build that is loaded, by comparing the two.
#pragma once

#include <string>
#include <string_view>

namespace trimpot {

/// Whether two states are in one plugin's layout. It is unknown if neither has anything to tell it by.
enum class Likeness { same, unknown, different };

struct FittedState {
  std::string bytes;
  Likeness likeness = Likeness::unknown;
};

/// Takes `given` out of its wrapping, and wraps it as the plugin has wrapped `saved`.
FittedState fitState(std::string_view given, std::string_view saved);

}  // namespace trimpot
