// Probes of each width, and with more buses than the main pair.
#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

auto gain(int inputs, int outputs) {
  return [=](Probe& p) {
    p.inputs[0].channels = inputs;
    p.outputs[0].channels = outputs;
    p.add({.id = 1, .name = "Gain", .max = 4, .initial = 1});
    p.render = [&p, inputs, outputs] {
      for (int i = 0; i < outputs; ++i) p.out(i) = p.in(i % inputs) * p.parameters[0].value;
    };
  };
}

const Add stereo("Gain", gain(2, 2));
const Add mono("Mono", gain(1, 1));
const Add widening("Mono to Stereo", gain(1, 2));

// Left is the main input's left; right is the sidechain.
const Add sidechain("Sidechain", [](Probe& p) {
  p.inputs.push_back({"Key", 1});
  p.render = [&p] {
    p.out(0) = p.in(0);
    p.out(1) = p.in(0, 1);
  };
});

const Add extraOutputs("Extra Outputs", [](Probe& p) {
  p.outputs.push_back({"Half", 1});
  p.outputs.push_back({"Swapped", 2});
  p.render = [&p] {
    p.outputs[0].frame = p.inputs[0].frame;
    p.out(0, 1) = p.in(0) / 2;
    p.out(0, 2) = p.in(1);
    p.out(1, 2) = p.in(0);
  };
});

}  // namespace
}  // namespace trimpot::probes
