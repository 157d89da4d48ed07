// Probes with latency and with tails.
#include <cmath>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

// A pure delay, but for "Value", which is added on the right. "Delay" takes effect at the next activation.
void describeLatency(Probe& p) {
  p.add({.id = 1, .name = "Value"});
  p.add({.id = 2, .name = "Delay", .max = 2000, .initial = 300, .stepped = true});
  p.reach = [&p](Stage stage) {
    if (stage == Stage::activate) p.latency = std::lround(p.parameters[1].value);
    return true;
  };
  p.changed = [&p](Parameter& parameter, double) {
    if (parameter.id == 2) p.announceLatency();
  };
  p.render = [&p] {
    p.out(0) = p.in(0);
    p.out(1) = p.in(1) + p.parameters[0].value;
  };
}

const Add latency("Latency", describeLatency);

// Sounds from `from` until `to` seconds after the last sound at its input.
auto ringing(double from, double to, std::uint32_t reported) {
  return [=](Probe& p) {
    p.tail = reported;
    p.render = [&p, from, to, quiet = std::int64_t{-1}]() mutable {
      if (p.in(0) != 0) {
        quiet = 0;
      } else if (quiet >= 0) {
        ++quiet;
      }
      p.out(0) = p.out(1) = p.in(0) + (quiet > from * p.rate && quiet <= to * p.rate ? 0.25 : 0);
    };
  };
}

const Add unreported("Unreported Tail", ringing(0, 0.5, 0));
const Add understated("Understated Tail", ringing(0, 0.5, 100));
const Add lateEcho("Late Echo", ringing(3, 3.25, 4 * 48000));
const Add overstated("Overstated Tail", ringing(0, 0.5, Probe::endless));
const Add drone("Endless Tail", ringing(0, 1e9, Probe::endless));

}  // namespace
}  // namespace trimpot::probes
