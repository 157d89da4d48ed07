// Probes that are not at rest when a value has been sent, each in a way that a real plugin has shown.
#include <cmath>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <utility>

#include "probes/common/probe.h"

namespace trimpot::probes {
namespace {

using namespace std::chrono_literals;

// A block after Type has changed, it resets the second parameter and tells nobody. That has another name and range
// then.
const Add selector("Selector", [](Probe& p) {
  const auto isFm = [&p] { return std::max(p.parameters[0].value, p.parameters[0].shown) > 0.5; };
  p.add({.id = 1, .name = "Type", .choices = {"Classic", "FM"}});
  p.add({.id = 2, .name = "Shape", .initial = 0.5, .show = [isFm](double x) {
           return printed("%.2f %%", isFm() ? 100 * x : 200 * x - 100);
         }});
  p.changed = [&p](Parameter& parameter, double plain) {
    if (parameter.id == 1) p.parameters[1].name = plain > 0.5 ? "Amount" : "Shape";
  };
  p.render = [&p, type = 0.0]() mutable {
    if (p.offset == 0 && std::exchange(type, p.parameters[0].value) != p.parameters[0].value)
      p.parameters[1].value = 0.25;
    p.renderValues();
  };
});

// Left and Right always end up equal, at whichever moved. Locked goes back to 0, and Limited stops at a half.
const Add stubborn("Stubborn", [](Probe& p) {
  p.outputs[0].channels = 4;
  for (std::uint32_t id = 0; const char* name : {"Left", "Right", "Locked", "Limited"})
    p.add({.id = id++, .name = name});
  p.render = [&p, both = 0.0]() mutable {
    auto& all = p.parameters;
    both = all[1].value != both ? all[1].value : all[0].value;
    all[0].value = all[1].value = both;
    all[2].value = 0;
    all[3].value = std::min(all[3].value, 0.5);
    p.renderValues();
  };
});

// Its gain glides by a share each sample, whatever the rate, and silence does not show it.
const Add slowGlide("Slow Glide", [](Probe& p) {
  p.add({.id = 1, .name = "Gain", .initial = 0.25});
  p.render = [&p, gain = 0.25]() mutable {
    gain += (p.parameters[0].value - gain) / 6000;
    for (const int channel : {0, 1}) p.out(channel) = p.in(channel)*gain;
  };
});

// It is at rest at once, but no two lengths of pre-roll sound alike. All instances count their samples together.
const Add freeRunning("Free Running", [](Probe& p) {
  p.add({.id = 1, .name = "Gain", .initial = 0.25});
  p.render = [&p] {
    static int count = 0;
    const double gain = p.parameters[0].value * (count++ % 7919) / 7919;
    for (const int channel : {0, 1}) p.out(channel) = p.in(channel)*gain;
  };
});

// It works in blocks of 32, and turns its input over wherever the host's blocks do not start with one of those.
const Add ownBlocks("Own Blocks", [](Probe& p) {
  const auto count = std::make_shared<int>();
  p.add({.id = 1, .name = "Value"});
  p.readsOneValueABlock = true;
  p.render = [&p, count] {
    p.out(0) = (*count)++ % 32 == p.offset % 32 ? p.in(0) : -p.in(0);
    p.out(1) = p.parameters[0].value;
  };
});

// Puts out the value that a thread of its own has last worked through.
class Builder {
 public:
  enum Way { computes, sleeps, polls };
  explicit Builder(Way way) : way_(way) {}
  ~Builder() {
    tell([this] { isOver_ = true; });
    if (thread_.joinable()) thread_.join();
  }

  float follow(double value) {
    if (value != wanted_) tell([&] { wanted_ = value; });
    return static_cast<float>(built_);
  }
  void start() {
    if (!thread_.joinable()) thread_ = std::thread([this] { serve(); });
  }

 private:
  void tell(const std::function<void()>& change) {
    const std::scoped_lock lock(mutex_);
    change();
    news_.notify_one();
  }
  void serve() {
    while (!isOver_) {
      if (way_ == polls) {
        std::this_thread::sleep_for(40ms);
      } else {
        std::unique_lock lock(mutex_);
        news_.wait(lock, [this] { return isOver_ || wanted_ != built_; });
      }
      const double value = wanted_;
      if (value == built_) continue;
      const auto end = std::chrono::steady_clock::now() + 30ms;
      if (way_ == sleeps) std::this_thread::sleep_until(end);
      while (std::chrono::steady_clock::now() < end) continue;
      built_ = value;
    }
  }

  Way way_;
  std::atomic<double> wanted_ = 0, built_ = 0;
  std::atomic<bool> isOver_ = false;
  std::mutex mutex_;
  std::condition_variable news_;
  std::thread thread_;
};

template <Builder::Way way>
void describeBuilder(Probe& p) {
  const auto builder = std::make_shared<Builder>(way);
  p.add({.id = 1, .name = "Value"});
  p.reach = [builder](Stage stage) {
    if (stage == Stage::activate) builder->start();
    return true;
  };
  p.render = [&p, builder] { p.out(0) = p.out(1) = builder->follow(p.parameters[0].value); };
}

const Add computingThread("Computing Thread", describeBuilder<Builder::computes>);
const Add sleepingThread("Sleeping Thread", describeBuilder<Builder::sleeps>);
const Add pollingThread("Polling Thread", describeBuilder<Builder::polls>);

}  // namespace
}  // namespace trimpot::probes
