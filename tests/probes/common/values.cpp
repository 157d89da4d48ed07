// Probes that show the values and the transport that they are given.
#include <cmath>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

void describeValues(Probe& p) {
  p.outputs[0].channels = 4;
  p.add({.id = 10, .name = "Value"});
  p.add({.id = 20, .name = "Level", .units = "dB", .min = -60, .max = 20, .initial = -60});
  p.add({.id = 30, .name = "Mode", .choices = {"Sine", "Saw", "Square"}});
  p.add({.id = 4000000, .name = "Cutoff", .show = [](double x) { return printed("%.3f Hz", 20 * std::pow(1000, x)); }});
}

const Add values("Values", describeValues);

const Add lastValue("Last Value", [](Probe& p) {
  describeValues(p);
  p.readsOneValueABlock = true;
});

const Add smoothed("Smoothed", [](Probe& p) {
  p.add({.id = 1, .name = "Value"});
  p.render = [&p, heard = 0.0]() mutable { p.out(0) = heard += (p.parameters[0].value - heard) / (0.005 * p.rate); };
});

// Scaled to stay below full scale.
const Add transport("Transport", [](Probe& p) {
  p.outputs[0].channels = 6;
  p.render = [&p] {
    const Transport& t = p.transport;
    p.out(0) = t.playing ? p.now() / 1048576.0 : -1;
    p.out(1) = t.tempo / 1024;
    p.out(2) = (t.beats + p.offset * t.tempo / 60 / p.rate) / 64;
    p.out(3) = t.barStart / 64;
    p.out(4) = t.numerator / 64.0;
    p.out(5) = t.denominator / 64.0;
  };
});

// Passes its input on, and reports each change of the left channel's level.
const Add meter("Meter", [](Probe& p) {
  p.add({.id = 1, .name = "Peak", .units = "%", .max = 100, .flags = readOnly});
  p.render = [&p] {
    p.outputs[0].frame = p.inputs[0].frame;
    Parameter& peak = p.parameters[0];
    const double level = std::min(100.0, std::abs(p.in(0)) * 100.0);
    if (level == peak.value) return;
    peak.value = level;
    p.report(peak);
  };
});

}  // namespace
}  // namespace trimpot::probes
