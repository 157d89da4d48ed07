// Announces a latency that the host has long since read, from a thread of its own, as JUCE did before 8.0.2.
#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

// Puts out 1 from time 0 until it is restarted.
struct LateNotice : Vst3Probe {
  bool isHeld = false;

  LateNotice() {
    latency = 100;
    reach = [this](Stage stage) {
      if (stage == Stage::activate) isHeld = false;
      return true;
    };
    render = [this] {
      isHeld = isHeld || (transport.playing && now() == 0);
      if (now() == 1000) std::thread([this] { handler->restartComponent(vst::kLatencyChanged); }).join();
      out(0) = out(1) = isHeld ? 1 : 0;
    };
  }
};

const Add lateNotice("Late Notice", create<LateNotice>);

}  // namespace
}  // namespace trimpot::probes
