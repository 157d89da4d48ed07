// Probes whose names, flags and texts are as odd as those of real plugins.
#include <cmath>
#include <cstdlib>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

std::string hertz(double x) {
  const double frequency = 20 * std::pow(1000, x);
  return frequency < 1000 ? printed("%.1f Hz", frequency) : printed("%.2f kHz", frequency / 1000);
}

std::string seconds(double x) {
  const double time = std::pow(10000, x);
  return time < 1000 ? printed("%.1f ms", time) : printed("%.2f s", time / 1000);
}

std::string withComma(double x) {
  std::string text = printed("%.2f\u202fdB", x);
  text[text.find('.')] = ',';
  return text;
}

std::string decibels(double gain) { return gain > 0 ? printed("%.2f dB", 20 * std::log10(gain)) : "-inf dB"; }

const Add texts("Texts", [](Probe& p) {
  p.add({.id = 1, .name = "Frequency", .show = hertz});
  p.add({.id = 2, .name = "Time", .show = seconds});
  p.add({.id = 3, .name = "Comma", .min = -12, .max = 12, .show = withComma});
  p.add({.id = 4, .name = "Gain", .max = 2, .initial = 1, .show = decibels});
  p.add({.id = 5,
         .name = "Wrong",
         .show = [](double x) { return printed("%.1f %%", x * 100); },
         .read = [](const std::string& text) { return std::min(1.0, std::strtod(text.c_str(), nullptr)); }});
  p.add({.id = 6, .name = "Constant", .max = 10, .show = [](double) { return "n/a"; }});
  p.add({.id = 7, .name = "Compound", .show = [](double x) { return printed("%.0f:%.0f", 100 - x * 100, x * 100); }});
  p.add({.id = 8,
         .name = "Wave",
         .choices = {"Sine", "Saw", "Square", "1/4", "1/8", "Noise", "<b>&\"Ü\""},
         .read = [](const std::string&) { return 0.0; }});
  p.add({.id = 9, .name = "Switch", .choices = {"Off", "On"}});
  p.add({.id = 10, .name = "Falling", .show = [](double x) { return printed("%.1f dB", -40 * x); }});
  p.add({.id = 11, .name = "Coarse", .show = [](double x) { return printed("%.0f", std::floor(x * 9.999999)); }});
  p.add({.id = 12, .name = "Voices", .min = 1, .max = 16, .initial = 8, .stepped = true});
});

const Add flags("Flags", [](Probe& p) {
  p.add({.id = 1, .name = "Setup", .flags = 0});
  p.add({.id = 2, .name = "Phase", .units = "deg", .max = 360, .flags = automatable | periodic});
  p.add({.id = 3, .name = "Plain", .initial = 0.25});
  p.add({.id = 4, .name = "Reading", .flags = readOnly});
  p.add({.id = 5, .name = "Secret", .flags = hidden | readOnly});
  p.add({.id = 6, .name = "Bypass", .stepped = true, .flags = automatable | bypass});
  p.add({.id = 7, .name = "Kind", .choices = {"A", "B", "C"}});
});

const Add groups("Groups", [](Probe& p) {
  p.outputs[0].channels = 4;
  p.add({.id = 1, .name = "Attack", .group = "Amp"});
  p.add({.id = 2, .name = "Attack", .group = "Filter/Envelope"});
  p.add({.id = 3, .name = "Dry/Wet"});
  p.add({.id = 4, .name = "Tiefe <&> \"ö\", =x", .group = "Filter"});
});

const Add many("Many", [](Probe& p) {
  for (std::uint32_t id = 0; id < 13118; ++id) p.add({.id = id, .name = printed("Knob %u", id)});
});

const Add markup("Markup", [](Probe& p) {
  p.add({.id = 1, .name = "<img src=x onerror=alert(1)>&amp;\"'</script>", .group = "<u>Group", .show = [](double x) {
           return printed("<b>%.0f", x);
         }});
  p.add({.id = 2, .name = "Other", .group = "<u>Group"});
});

const Add unicode("Größe ♪", [](Probe& p) { p.add({.id = 1, .name = "Höhe"}); });

}  // namespace
}  // namespace trimpot::probes
