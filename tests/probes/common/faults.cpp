// Probes that misbehave: "Crash on load", "Hang on activate", "Exit in render", "Refuse in render" and so on.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "probes/common/probe.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

constexpr std::int64_t faultySample = 24000;

[[maybe_unused]] const bool faults = [] {
  const std::pair<const char*, void (*)()> failures[] = {
      {"Crash", crash}, {"Hang", hang}, {"Exit", [] { std::_Exit(0); }}, {"Refuse", [] {}}};
  const std::pair<const char*, Stage> stages[] = {{" on load", Stage::load},
                                                  {" on activate", Stage::activate},
                                                  {" in render", Stage::block},
                                                  {" on unload", Stage::unload}};
  for (const auto& failure : failures) {
    for (const auto& when : stages) {
      const Add probe(std::string(failure.first) + when.first, [fail = failure.second, at = when.second](Probe& p) {
        p.render = [&p] { p.outputs[0].frame = p.inputs[0].frame; };
        p.reach = [&p, fail, at](Stage stage) {
          if (stage != at || (stage == Stage::block && p.now() < faultySample)) return true;
          p.trace("failing\tprocess=%d", processNumber());
          fail();
          return false;
        };
      });
    }
  }
  return true;
}();

const Add nonFinite("Non-finite", [](Probe& p) {
  p.render = [&p] {
    p.out(0) = p.now() == faultySample ? NAN : p.in(0);
    p.out(1) = p.now() == faultySample + 1 ? INFINITY : p.in(1);
  };
});

const Add chatty("Chatty", [](Probe& p) {
  p.render = [&p] { p.outputs[0].frame = p.inputs[0].frame; };
  p.reach = [](Stage) {
    std::puts("buffered chatter");
    writeTo(standardOutput(), "direct chatter\n");
    return true;
  };
});

// Takes 50 ms for each block, so that a render is long but never stalls.
const Add slow("Slow", [](Probe& p) {
  p.render = [&p] { p.outputs[0].frame = p.inputs[0].frame; };
  p.reach = [&p](Stage stage) {
    if (stage == Stage::block && p.transport.playing) std::this_thread::sleep_for(std::chrono::milliseconds(50));
    return true;
  };
});

}  // namespace
}  // namespace trimpot::probes
