#include <cmath>

#include "fuzz/fuzz.h"
#include "io/automation/automation_file.h"

// An input of odd length is read as one parameter's curve.
void trimpot::tryInput(std::string_view bytes) {
  const bool isCurve = bytes.size() % 2 == 1;
  for (const auto& lane : isCurve ? parseCurve("Gain", bytes, "input", {}, 10.0) : parseAutomation(bytes, "input")) {
    require(!lane.parameter.empty() && lane.voice.channel < 16 && lane.voice.key < 128);
    require(!isCurve || lane.parameter == "Gain");
    for (const auto& point : lane.points) {
      require(std::isfinite(point.time.amount) && point.time.amount >= 0 && !point.value.empty());
    }
  }
}
