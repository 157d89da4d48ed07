// Probes that lack state, refuse it or load it late.
#include <memory>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

void addPair(Probe& p) {
  p.add({.id = 1, .name = "First"});
  p.add({.id = 2, .name = "Second"});
}

const Add stateless("Stateless", [](Probe& p) {
  addPair(p);
  p.hasState = false;
});

const Add refusing("Refuse state", [](Probe& p) {
  addPair(p);
  p.load = [](const std::string&) { return false; };
});

// A load takes effect 1000 samples later, over whatever was set in between.
const Add queued("Queued State", [](Probe& p) {
  addPair(p);
  const auto queue = std::make_shared<std::pair<std::string, int>>();
  p.load = [queue](const std::string& state) {
    *queue = {state, 1000};
    return true;
  };
  p.render = [&p, queue] {
    auto& [state, wait] = *queue;
    if (wait == 1) p.restore(state);
    if (wait > 0) --wait;
    p.renderValues();
  };
});

}  // namespace
}  // namespace trimpot::probes
