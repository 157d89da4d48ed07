// Announces a latency that has not changed, in mid-render, as JUCE does whenever a plugin has the host's display
// updated.
#include "probes/clap/base.h"

namespace trimpot::probes {
namespace {

// Puts out 1 from time 0 until it is restarted.
struct LateNotice : ClapProbe {
  bool isHeld = false;

  LateNotice() {
    latency = 100;
    reach = [this](Stage stage) {
      if (stage == Stage::activate) isHeld = false;
      return true;
    };
    render = [this] {
      isHeld = isHeld || (transport.playing && now() == 0);
      if (now() == 1000) later([this] { hostExtension<clap_host_latency_t>(CLAP_EXT_LATENCY).changed(host); });
      out(0) = out(1) = isHeld ? 1 : 0;
    };
  }
};

const Add lateNotice("Late Notice", create<LateNotice>);

}  // namespace
}  // namespace trimpot::probes
