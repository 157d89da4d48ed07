// The audio threads of a whole render, from ring to plugin to ring, must never allocate.
#include <gtest/gtest.h>

#include "hosting/host.h"
#include "model/mpe.h"
#include "render/offline.h"
#include "unit/timeline/allocations.h"

namespace trimpot {
namespace {

struct Discard final : AudioSink {
  void write(std::span<const float* const>, std::size_t) override {}
};

MidiSequence mpePerformance() {
  MidiSequence sequence{mpeSetup("")};
  for (int i = 0; i < 600; ++i) {
    const auto add = [&](int kind, int first, int second) {
      const auto byte = [](int value) { return static_cast<std::uint8_t>(value); };
      sequence.messages.push_back({i * 0.001, {byte(kind + 1 + i % 15), byte(first), byte(second)}});
    };
    add(MidiMessage::noteOff, (i + 45) % 60, 64);
    add(MidiMessage::noteOn, i % 60, 100);
    add(MidiMessage::bend, 0, i % 128);
    add(MidiMessage::pressure, i % 128, 0);
    add(MidiMessage::controller, i % 2 ? 74 : 1, i % 128);
  }
  return sequence;
}

int allocationsIn(const std::string& module, bool split) {
  const auto vitals = std::make_unique<Vitals>();
  Host host(*vitals, [](const Diagnostic&) {});
  const MidiSequence sequence = mpePerformance();
  const Timing timing{.split = split};
  const Recipe recipe{
      .lanes = {{.parameter = "Gain", .points = {{{0}, "0"}, {{0.3}, "2", Shape::smooth}, {{0.5}, "1", Shape::step}}}}};
  const auto load = [&](const char* name) { return host.load(PROBES "/" + module + '#' + name); };
  AutomatedPlugin notes(load("Notes"), {}, sequence, {.playsMidi = true}, timing);
  AutomatedPlugin gain(load("Gain"), recipe, sequence, {.inputChannels = 2}, timing);
  AutomatedPlugin meter(load("Meter"), {}, sequence, {.inputChannels = 2, .reportsEdits = true}, timing);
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
