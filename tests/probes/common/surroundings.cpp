// Probes that depend on what is outside the host.
#include <cstdlib>
#include <limits>
#include <memory>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

// Traces the X server that it would connect to, if it chose as JUCE does.
const Add display("Display", [](Probe& p) {
  p.reach = [&p](Stage stage) {
    const char* name = std::getenv("DISPLAY");
    if (stage == Stage::load)
      p.trace("display\tnamesServer=%d", !name || !*name || std::string(name).find(':') != std::string::npos);
    return true;
  };
});

bool flushesDenormals() {
  const volatile float smallest = std::numeric_limits<float>::min();
  return smallest / 2 == 0;
}

// Puts out 1 on the left if its blocks have denormals flushed, and on the right if its activation had.
const Add denormals("Denormals", [](Probe& p) {
  const auto atActivation = std::make_shared<bool>();
  p.reach = [=](Stage stage) {
    if (stage == Stage::activate) *atActivation = flushesDenormals();
    return true;
  };
  p.render = [=, &p] {
    p.out(0) = flushesDenormals() ? 1 : 0;
    p.out(1) = *atActivation ? 1 : 0;
  };
});

// The modules declare that the probe of this name needs real time.
const Add realTime(realTimeProbe, [](Probe&) {});

}  // namespace
}  // namespace trimpot::probes
