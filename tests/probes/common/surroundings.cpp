// Probes that depend on what is outside the host.
#include <cstdlib>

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

// The modules declare that the probe of this name needs real time.
const Add realTime(realTimeProbe, [](Probe&) {});

}  // namespace
}  // namespace trimpot::probes
