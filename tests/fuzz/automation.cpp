#include <cmath>

#include "fuzz/fuzz.h"
#include "io/automation/automation_file.h"

void trimpot::tryInput(std::string_view bytes) {
  for (const auto& lane : parseAutomation(bytes, "input")) {
    require(!lane.parameter.empty() && lane.voice.channel < 16 && lane.voice.key < 128);
    for (const auto& point : lane.points) {
      require(std::isfinite(point.time.amount) && point.time.amount >= 0 && !point.value.empty());
    }
  }
}
