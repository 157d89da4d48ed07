// The input is a state from a file, a bar, and the state that a plugin saved.
#include "io/preset/state_fit.h"

#include "fuzz/fuzz.h"

void trimpot::tryInput(std::string_view bytes) {
  const auto given = bytes.substr(0, bytes.find('|'));
  fitState(given, bytes.substr(std::min(given.size() + 1, bytes.size())));
  require(fitState(given, given).likeness != Likeness::different);
}
