// Faults that exist in both formats.
#include <chrono>
#include <cmath>
#include <memory>
#include <random>
#include <utility>

#include "probes/faulty/subject.h"
#include "probes/system/system.h"

namespace trimpot::probes {

void renderClean(Probe& p, double gain) {
  const bool isBypassed = p.find(bypassId)->value > 0.5;
  const auto mode = isBypassed ? 0 : std::lround(p.find(modeId)->value);
  for (const int channel : {0, 1})
    p.out(channel) = p.in(channel) * (isBypassed ? 1 : gain) * (mode == channel + 1 ? -1 : 1);
}

void describeClean(Probe& p) {
  p.add({.id = gainId, .name = "Gain", .max = 2, .initial = 1});
  p.add({.id = modeId, .name = "Mode", .choices = {"Straight", "Left turned", "Right turned"}});
  p.add({.id = bypassId, .name = "Bypass", .choices = {"Off", "On"}, .flags = automatable | bypass});
  p.render = [&p] { renderClean(p, p.find(gainId)->value); };
}

Twins::Twins(const std::string& name, const std::function<void(Probe&, bool)>& describe, Probe* (*create)()) {
  for (const bool isFaulty : {true, false}) {
    const Add listed(isFaulty ? name : name + ", mended", create, [=](Probe& p) {
      describeClean(p);
      describe(p, isFaulty);
    });
  }
}

namespace {

double gainOf(Probe& p) { return p.find(gainId)->value; }

const Add clean("Clean", createSubject, describeClean);

const Twins sharedId("Shared id", [](Probe& p, bool isFaulty) {
  p.add({.id = 4, .name = "First"});
  p.add({.id = isFaulty ? 4U : 5U, .name = "Second"});
});

const Twins twoBypasses("Two bypasses", [](Probe& p, bool isFaulty) {
  p.add({.id = 4, .name = "Also", .choices = {"Off", "On"}, .flags = automatable | (isFaulty ? bypass : 0U)});
});

const Twins wildDefault("Wild default", [](Probe& p, bool isFaulty) {
  p.add({.id = 4, .name = "Depth", .initial = isFaulty ? 1.5 : 1}).value = 1;
  p.find(4)->shown = 1;
});

const Twins movingMeter("Automatable meter", [](Probe& p, bool isFaulty) {
  p.add({.id = 4, .name = "Level", .flags = readOnly | (isFaulty ? automatable : 0U)});
});

const Twins kilohertz("Ignores kHz", [](Probe& p, bool isFaulty) {
  p.add({.id = 4,
         .name = "<Cut & \"off\">",
         .min = 20,
         .max = 20000,
         .initial = 440,
         .show = [](double hz) { return hz < 1000 ? printed("%.0f Hz", hz) : printed("%.2f kHz", hz / 1000); },
         .read =
             [=](const std::string& text) {
               return std::max(20.0, std::stod(text) * (!isFaulty && text.ends_with("kHz") ? 1000 : 1));
             }});
});

// It applies Gain as a timer would: once that has been still for a while on the clock.
const Twins timed("Waits for a timer", [](Probe& p, bool isFaulty) {
  using Clock = std::chrono::steady_clock;
  p.render = [&p, isFaulty, seen = 1.0, applied = 1.0, since = Clock::now()]() mutable {
    if (std::exchange(seen, gainOf(p)) != gainOf(p)) since = Clock::now();
    const bool isDue = seen != applied && Clock::now() - since > std::chrono::milliseconds(90);
    if (!isFaulty || isDue || !p.transport.playing) applied = seen;
    renderClean(p, applied);
  };
});

const Twins forgetful("Forgets a value", [](Probe& p, bool isFaulty) {
  p.load = [&p, isFaulty](const std::string& state) {
    const bool isRead = p.restore(state);
    if (isFaulty) p.find(modeId)->value = 0;
    return isRead;
  };
});

// The value comes back, but what was worked out from it does not.
const Twins staleSound("Forgets the sound", [](Probe& p, bool isFaulty) {
  const auto gain = std::make_shared<std::pair<double, double>>(1, 1);  // The last value seen, and the one in use.
  p.load = [&p, gain, isFaulty](const std::string& state) {
    const bool isRead = p.restore(state);
    if (isFaulty) gain->first = gainOf(p);
    return isRead;
  };
  p.render = [&p, gain] {
    if (gain->first != gainOf(p)) *gain = {gainOf(p), gainOf(p)};
    renderClean(p, gain->second);
  };
});

// Only the first mode displays Depth, or brings it back. The fault is that the others use it too.
const Twins unusedSlot("Forgets a slot", [](Probe& p, bool isFaulty) {
  const auto isUsed = [&p] { return p.find(modeId)->value == 0 && p.find(modeId)->shown == 0; };
  p.add({.id = 4, .name = "Depth", .show = [=](double depth) { return isUsed() ? printed("%.3f", depth) : "-"; }});
  p.load = [&p](const std::string& state) {
    const bool isRead = p.restore(state);
    if (p.find(modeId)->value != 0) p.find(4)->value = 0;
    return isRead;
  };
  p.render = [&p, isFaulty] {
    renderClean(p, gainOf(p) * (isFaulty || p.find(modeId)->value == 0 ? 1 + p.find(4)->value : 1));
  };
});

const Twins refusing("Refuses its state", [](Probe& p, bool isFaulty) {
  if (isFaulty) p.load = [](const std::string&) { return false; };
});

const Twins early("Early", [](Probe& p, bool isFaulty) { p.readsOneValueABlock = isFaulty; });

const Twins late("Late", [](Probe& p, bool isFaulty) {
  p.render = [&p, isFaulty, gains = std::vector<double>(40, 1), next = std::size_t{0}]() mutable {
    renderClean(p, isFaulty ? std::exchange(gains[next++ % gains.size()], gainOf(p)) : gainOf(p));
  };
});

const Twins blockBound("Tremolo by block", [](Probe& p, bool isFaulty) {
  p.render = [&p, isFaulty] {
    renderClean(p, gainOf(p) * (1 + 0.02 * std::sin(0.01 * (isFaulty ? p.transport.position : p.now()))));
  };
});

auto delayLine(int length) {
  return [frames = std::vector<std::array<float, Bus::maxChannels>>(length), next = std::size_t{0}](Bus& bus) mutable {
    std::swap(bus.frame, frames[next++ % frames.size()]);
  };
}

const Twins lookahead("Hides latency", [](Probe& p, bool isFaulty) {
  p.latency = isFaulty ? 0 : 64;
  p.render = [&p, isFaulty, delay = delayLine(64)]() mutable {
    if (isFaulty && p.find(bypassId)->value < 0.5) delay(p.inputs[0]);
    renderClean(p, gainOf(p));
  };
});

const Twins slippingBypass("Bypass slips", [](Probe& p, bool isFaulty) {
  p.latency = 64;
  p.render = [&p, isFaulty, delay = delayLine(30)]() mutable {
    if (isFaulty && p.find(bypassId)->value > 0.5) delay(p.inputs[0]);
    renderClean(p, gainOf(p));
  };
});

// Only at the very end of the range, which no other rule visits.
auto failingAtTheTop(void (*fail)()) {
  return [fail](Probe& p, bool isFaulty) {
    p.add({.id = 4, .name = "Drive"});
    p.add({.id = 5, .name = "Bite"});
    p.render = [&p, fail, isFaulty] {
      if (isFaulty && (p.find(4)->value == 1 || p.find(5)->value == 1)) fail();
      renderClean(p, gainOf(p));
    };
  };
}

const Twins crashing("Crashes", failingAtTheTop(crash));
const Twins hanging("Hangs", failingAtTheTop(hang));

const Twins dividing("Divides by zero", [](Probe& p, bool isFaulty) {
  p.render = [&p, isFaulty] { renderClean(p, isFaulty && gainOf(p) == 0 ? NAN : gainOf(p)); };
});

const Twins overflowing("Overflows", [](Probe& p, bool isFaulty) {
  p.render = [&p, isFaulty, last = 0.0, changes = 0]() mutable {
    changes = (p.offset == 0 ? 0 : changes) + (std::exchange(last, gainOf(p)) != gainOf(p));
    if (isFaulty && changes > 256) crash();
    renderClean(p, gainOf(p));
  };
});

// Neither of these has a fault, but nothing can be told from their sound.
const Add random("Random", createSubject, [](Probe& p) {
  describeClean(p);
  p.render = [&p, chance = std::minstd_rand(std::random_device()())]() mutable {
    p.out(0) = p.out(1) = std::uniform_real_distribution<float>(-1, 1)(chance) * gainOf(p);
  };
});

const Add silent("Silent", createSubject, [](Probe& p) {
  describeClean(p);
  p.render = [] {};
});

const Add echo("Echo effect", createSubject, [](Probe& p) {
  describeClean(p);
  p.render = [&p, delay = delayLine(1000)]() mutable {
    if (p.find(bypassId)->value < 0.5) delay(p.inputs[0]);
    renderClean(p, gainOf(p));
  };
});

const Add bare("Bare", createSubject, [](Probe& p) {
  p.hasState = false;
  p.render = [&p] { p.outputs[0].frame = p.inputs[0].frame; };
});

// Every parameter is heard, on its sample.
auto withParameters(std::uint32_t count) {
  return [count](Probe& p) {
    for (std::uint32_t id = 0; id < count; ++id) p.add({.id = id, .name = printed("Band %u", id), .initial = 0.5});
    p.render = [&p, count] {
      double sum = 0;
      for (const Parameter& parameter : p.parameters) sum += parameter.value;
      for (const int channel : {0, 1}) p.out(channel) = p.in(channel)*sum / count;
    };
  };
}

const Add countsInThread("Counts In Thread", createSubject, [](Probe& p) {
  p.render = [&p, first = 0]() mutable {
    thread_local int takes = 0;
    if (first == 0 && p.transport.playing) first = ++takes;
    p.out(1) = static_cast<float>(first) / 16;
  };
});

const Add hundred("Hundred", createSubject, withParameters(100));
const Add thousand("Thousand", createSubject, withParameters(1000));

}  // namespace
}  // namespace trimpot::probes
