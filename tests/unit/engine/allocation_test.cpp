// The audio threads of a whole render, from ring to plugin to ring, must never allocate.
#include <gtest/gtest.h>

#include "engine/host.h"
#include "engine/mpe.h"
#include "engine/offline.h"
#include "unit/engine/allocations.h"

namespace trimpot {
namespace {

struct Discard final : AudioSink {
  void write(std::span<const float* const>, std::size_t) override {}
};

Performance mpePerformance() {
  Performance performance{mpeSetup("")};
  for (int i = 0; i < 600; ++i) {
    const auto add = [&](int kind, int first, int second) {
      const auto byte = [](int value) { return static_cast<std::uint8_t>(value); };
      performance.messages.push_back({i * 0.001, {byte(kind + 1 + i % 15), byte(first), byte(second)}});
    };
    add(MidiMessage::noteOff, (i + 45) % 60, 64);
    add(MidiMessage::noteOn, i % 60, 100);
    add(MidiMessage::bend, 0, i % 128);
    add(MidiMessage::pressure, i % 128, 0);
    add(MidiMessage::controller, i % 2 ? 74 : 1, i % 128);
  }
  return performance;
}

int allocationsIn(const std::string& module, bool split) {
  const auto vitals = std::make_unique<Vitals>();
  Host host(*vitals, [](const std::string&) {});
  const Performance performance = mpePerformance();
  const Timing timing{.split = split};
  const Recipe recipe{
      .lanes = {{.parameter = "Gain", .points = {{{0}, "0"}, {{0.3}, "2", Shape::smooth}, {{0.5}, "1", Shape::step}}}}};
  const auto load = [&](const char* name) { return host.load(PROBES "/" + module + '#' + name); };
  Stage notes(load("Notes"), 0, {}, performance, {.playsMidi = true}, timing);
  Stage gain(load("Gain"), 1, recipe, performance, {.inputChannels = 2}, timing);
  Stage meter(load("Meter"), 2, {}, performance, {.inputChannels = 2, .reportsEdits = true}, timing);
  Discard sink;
  const std::vector<OfflineRender::Link> chain{{&notes}, {&gain}, {&meter, nullptr, {{-1, &sink}}}};
  OfflineRender render(chain, nullptr, 48000, 0);
  return allocationsOffTheMainThread([&] { EXPECT_EQ(render.run([](Frames) {}), 48000); });
}

TEST(AudioPath, DoesNotAllocate) {
  for (const char* module : {"Probes.vst3", "Probes.clap"}) {
    for (const bool split : {true, false}) EXPECT_EQ(allocationsIn(module, split), 0) << module << ", split " << split;
  }
}

TEST(AudioPath, AnAllocationWouldBeNoticed) {
  std::string text;
  EXPECT_GT(allocationsOffTheMainThread([&] { std::thread([&] { text.resize(1000); }).join(); }), 0);
}

}  // namespace
}  // namespace trimpot
