// Probes that are built, or negotiate their buses, in other ways than the rest.
#include <bit>

#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

const Add single("Single", create<Vst3Probe>, [](Probe& p) { p.add({.id = 1, .name = "Value"}); });

// Takes whatever width the host asks for.
struct AnyWidth : Vst3Probe {
  AnyWidth() {
    render = [this] { outputs[0].frame = inputs[0].frame; };
  }
  tresult setBusArrangements(vst::SpeakerArrangement* ins, int32 inCount, vst::SpeakerArrangement* outs,
                             int32 outCount) override {
    if (inCount == 1) inputs[0].channels = outputs[0].channels = std::min(std::popcount(ins[0]), Bus::maxChannels);
    return Vst3Probe::setBusArrangements(ins, inCount, outs, outCount);
  }
};

// Starts as stereo, refuses every request, and then has one input and three outputs.
struct OwnWidth : Vst3Probe {
  OwnWidth() {
    render = [this] { out(0) = out(1) = out(2) = in(0); };
  }
  tresult setBusArrangements(vst::SpeakerArrangement* ins, int32 inCount, vst::SpeakerArrangement* outs,
                             int32 outCount) override {
    inputs[0].channels = 1;
    outputs[0].channels = 3;
    Vst3Probe::setBusArrangements(ins, inCount, outs, outCount);
    return kResultFalse;
  }
};

const Add anyWidth("Any Width", create<AnyWidth>);
const Add ownWidth("Own Width", create<OwnWidth>);

}  // namespace
}  // namespace trimpot::probes
