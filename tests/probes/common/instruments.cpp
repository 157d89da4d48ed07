#include "probes/common/instruments.h"

namespace trimpot::probes {

void describeInstrument(Probe& p) {
  p.takesNotes = true;
  p.inputs.clear();
  p.outputs[0].channels = std::min<int>(3 + p.parameters.size(), Bus::maxChannels);
  p.render = [&p] {
    for (const Voice& voice : p.voices) p.out(0) += voice.velocity;
    p.out(1) = p.voices[0].tuning / 128;
    p.out(2) = p.voices[1].tuning / 128;
    for (int channel = 3; channel < p.outputs[0].channels; ++channel) {
      const Parameter& parameter = p.parameters[channel - 3];
      p.out(channel) = parameter.normalized(parameter.value);
    }
  };
}

namespace {

const Add notes("Notes", describeInstrument);

// Stereo: the held notes' velocities on both sides, 700 samples late.
const Add lateNotes("Late Notes", [](Probe& p) {
  describeInstrument(p);
  p.outputs[0].channels = 2;
  p.latency = 700;
  p.render = [&p, notes = p.render] {
    notes();
    p.out(1) = p.out(0);
  };
});

// An effect: its left input passes, and the held notes' velocities are on the right.
const Add noteEffect("Note Effect", [](Probe& p) {
  p.takesNotes = true;
  p.render = [&p] {
    p.out(0) = p.in(0);
    for (const Voice& voice : p.voices) p.out(1) += voice.velocity;
  };
});

}  // namespace
}  // namespace trimpot::probes
