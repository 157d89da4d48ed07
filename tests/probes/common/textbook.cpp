// Processors whose measurements follow from mathematics.
#include <cmath>
#include <numbers>
#include <random>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

// A peak of 9 dB at 1 kHz with a Q of 2, and 100 samples of latency. A hundredth of the left goes to the right.
const Add biquad("Biquad", [](Probe& p) {
  p.latency = 100;
  p.render = [&p, x1 = 0.0, x2 = 0.0, y1 = 0.0, y2 = 0.0]() mutable {
    const double gain = std::pow(10, 9.0 / 40), angle = 2 * std::numbers::pi * 1000 / p.rate,
                 alpha = std::sin(angle) / 4;
    const double x = p.in(0), middle = -2 * std::cos(angle);
    const double y = ((1 + alpha * gain) * x + middle * (x1 - y1) + (1 - alpha * gain) * x2 - (1 - alpha / gain) * y2) /
                     (1 + alpha / gain);
    std::tie(x2, x1, y2, y1) = std::tuple(double{x1}, x, double{y1}, y);
    p.out(0) = static_cast<float>(y);
    p.out(1) = static_cast<float>(p.in(1) + 0.01 * y);
  };
});

const Add polynomial("Polynomial", [](Probe& p) {
  p.render = [&p] {
    const double x = p.in(0);
    p.out(0) = p.out(1) = static_cast<float>(x + 0.1 * x * x + 0.2 * x * x * x);
  };
});

// 4 to 1 above -30 dB. The gain in decibels follows with one time constant down, and another up.
const Add compressor("Compressor", [](Probe& p) {
  p.add({.id = 1, .name = "Attack", .units = "ms", .min = 0.5, .max = 100, .initial = 10});
  p.add({.id = 2, .name = "Release", .units = "ms", .min = 10, .max = 500, .initial = 100});
  p.render = [&p, gain = 0.0]() mutable {
    const double wanted = -0.75 * std::max(20 * std::log10(std::abs(p.in(0)) + 1e-9) + 30, 0.0);
    gain += (wanted - gain) * (1 - std::exp(-1000 / (p.parameters[wanted < gain ? 0 : 1].value * p.rate)));
    p.out(0) = p.out(1) = static_cast<float>(p.in(0) * std::pow(10, gain / 20));
  };
});

// Answers an impulse with noise that falls by 60 dB in 1.5 s.
const Add room("Room", [](Probe& p) {
  p.render = [&p, level = 0.0, chance = std::minstd_rand()]() mutable {
    level = std::max<double>(level * std::pow(1e-3, 1 / (1.5 * p.rate)), 0.05 * std::abs(p.in(0)));
    p.out(0) = p.out(1) = static_cast<float>(p.in(0) + (chance() % 2 ? level : -level));
  };
});

}  // namespace
}  // namespace trimpot::probes
