// The audio threads of a whole render, from ring to plugin to ring, must never allocate.
#include <gtest/gtest.h>

#include "hosting/host.h"
#include "model/mpe.h"
#include "render/audio_output.h"
#include "render/pump.h"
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
  const auto probe = [&](const char* name) { return PROBES "/" + module + '#' + name; };
  const std::vector<WrittenPoint> points{{{0}, "0"}, {{0.3}, "2", Shape::smooth}, {{0.5}, "1.5", Shape::step}};
  ProjectInputs inputs{.project = {.timing = {.split = split}, .tail = 0}};
  inputs.project.master().chain = {{probe("Meter")}};
  inputs.project.tracks.push_back(
      {.name = "synth",
       .chain = {{probe("Late Notes")},
                 {.plugin = probe("Gain"), .lanes = {{.parameter = "Gain", .points = points}}, .mix = 0.5}},
       .pan = 0.5,
       .lanes = {{.parameter = "gain", .points = points}}});
  inputs.tracks.resize(2);
  inputs.tracks[1].midi = mpePerformance();
  InstancePool instances(host);
  ThreadPool threads(host.context());
  ProjectGraph graph(instances, inputs, {.reportsEdits = true});
  Discard sink;
  Pump render(graph, threads, 48000);
  render.addOutput(graph.outputOf(0), sink);
  // A sanitizer allocates on each thread as it starts.
  threads.start(graph.graph(), graph.instances().size());
  threads.pause();
  return allocationsOffTheMainThread([&] { EXPECT_EQ(render.run({}), 48000); });
}

TEST(AudioPath, DoesNotAllocate) {
  for (const char* module : {"Probes.vst3", "Probes.clap"}) {
    for (const bool split : {true, false}) EXPECT_EQ(allocationsIn(module, split), 0) << module << ", split " << split;
  }
}

// There, the audio thread also reads the input, listens to the tail and writes the output.
TEST(AudioPath, DoesNotAllocateFromMemoryToMemory) {
  constexpr std::size_t frames = 100000;
  const auto vitals = std::make_unique<Vitals>();
  Host host(*vitals, [](const Diagnostic&) {});
  SharedMemory memory;
  const SharedAudio input{.stride = frames, .channels = 2, .rate = 48000, .frames = frames};
  std::ranges::fill(memory.view<float>(0, input.end()), 0.5F);
  ProjectInputs inputs;
  inputs.project.master().chain = {{PROBES "/Probes.vst3#Gain"}};
  inputs.tracks.emplace_back().audio.push_back(std::make_unique<SharedSource>(memory, input));
  InstancePool instances(host);
  ThreadPool threads(host.context());
  ProjectGraph graph(instances, inputs, {});
  SharedHeap heap(memory, input.end());
  AudioOutput output(heap, "the output");
  output.begin({graph.outputOf(0).width(), 48000}, {}, nullptr, frames, host.context().warn);
  Pump render(graph, threads, 0);
  render.addOutput(graph.outputOf(0), output);
  render.preferOneThread();
  EXPECT_EQ(allocationsOffTheMainThread([&] { EXPECT_EQ(render.run({}), frames); }), 0);
  EXPECT_GT(output.peak(), 0);
}

TEST(AudioPath, AnAllocationWouldBeNoticed) {
  std::string text;
  EXPECT_GT(allocationsOffTheMainThread([&] { std::thread([&] { text.resize(1000); }).join(); }), 0);
}

}  // namespace
}  // namespace trimpot
