// Probes that show the values and the transport that they are given.
#include <cmath>
#include <cstdio>
#include <utility>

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

// Lists that are declared continuous, as in JUCE's CLAP builds. Pan has labels too, but is a scale.
const Add undeclared("Undeclared Lists", [](Probe& p) {
  const auto listOf = [](const std::vector<std::string>& labels) {
    return [=](double x) { return labels.at(std::lround(x * static_cast<double>(labels.size() - 1))); };
  };
  p.outputs[0].channels = 4;
  p.add({.id = 1, .name = "Wave", .show = listOf({"Sine", "Saw", "Square", "Noise"})});
  p.add({.id = 2, .name = "Power", .show = listOf({"ON", "OFF"})});
  p.add({.id = 3, .name = "Order", .show = listOf({"Auto", "0th", "1st", "2nd", "3rd", "4th"})});
  p.add({.id = 4, .name = "Pan", .show = [](double x) {
           return printed(x < 0.5 ? "L%.0f" : "R%.0f", std::abs(x - 0.5) * 100);
         }});
  p.add({.id = 5, .name = "Ratio", .show = [](double x) { return printed("%.1f : 1", 1 + 15 * x); }});
});

// What it displays for Time depends on the rate that it was last activated at, and on Range. A VST3 controller does
// not know the rate.
const Add dependent("Dependent Text", [](Probe& p) {
  const auto showTime = [&p](double x) {
    const Parameter& range = p.parameters[1];
    const double samples = x * (std::max(range.value, range.shown) > 0.5 ? 48000 : 4800);
    return printed("%.2f ms", 1000 * samples / (p.rate > 0 ? p.rate : 44100));
  };
  p.add({.id = 1, .name = "Time", .show = showTime});
  p.add({.id = 2, .name = "Range", .choices = {"Short", "Long"}});
  // It jumps over 61 to 199 on its way up, and shows them on its way down.
  p.add({.id = 3, .name = "Ratio", .show = [](double x) {
           return printed("%.0f %%", x < 0.5 ? 120 * x : 340 - 280 * x);
         }});
});

// Reports the left channel's level on two meters of one name, and on a hidden one.
const Add twinMeters("Twin Meters", [](Probe& p) {
  for (const std::uint32_t id : {1, 2}) p.add({.id = id, .name = "Peak", .flags = readOnly});
  for (const std::uint32_t id : {3, 4})
    p.add({.id = id, .name = id == 3 ? "Inner" : "Idle", .flags = readOnly | hidden});
  p.render = [&p] {
    for (int i = 0; i < 3 && p.offset == 0; ++i) {
      p.parameters[i].value = std::abs(p.in(0));
      p.report(p.parameters[i]);
    }
  };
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
const Add factors("Factors", [](Probe& p) {
  p.outputs[0].channels = 4;
  p.add({.id = 1, .name = "Input Gain", .min = 0.015625, .max = 64, .initial = 1});
  p.add({.id = 2, .name = "Level", .units = "x", .max = 2, .initial = 0.5});
  p.add({.id = 3, .name = "Volume", .initial = 0.5});
  p.add({.id = 4, .name = "Shape", .choices = {"shape", "shape", "shape", "shape"}});
});

// Its meter shows what comes out, 1000 samples after it went in.
const Add lateMeter("Late Meter", [](Probe& p) {
  p.latency = 1000;
  p.add({.id = 1, .name = "Peak", .units = "%", .max = 100, .flags = readOnly});
  p.render = [&p, past = std::vector<double>(1000), next = std::size_t()]() mutable {
    p.outputs[0].frame = p.inputs[0].frame;
    const double level = std::exchange(past[next++ % past.size()], std::abs(p.in(0)) * 100.0);
    if (std::exchange(p.parameters[0].value, level) != level) p.report(p.parameters[0]);
  };
});

const Add talkative("Talkative", [](Probe& p) {
  std::fputs("Talkative is here\n", stderr);
  p.render = [&p] { p.outputs[0].frame = p.inputs[0].frame; };
});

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
