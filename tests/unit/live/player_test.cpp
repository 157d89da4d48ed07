#include "live/player.h"

#include <gtest/gtest.h>

#include "live/automation_writer.h"
#include "unit/timeline/allocations.h"

namespace trimpot::live {
namespace {

constexpr int period = 128;

ProjectInputs inputsFor(const std::string& module) {
  ProjectInputs inputs{.project = {.timing = {.block = period, .offline = false}}};
  inputs.project.master().chain = {{.plugin = PROBES "/" + module + "#Note Effect"},
                                   {.plugin = PROBES "/" + module + "#Gain",
                                    .lanes = {{.parameter = "Gain", .points = {{{0}, "1"}, {{100}, "2"}}}}}};
  inputs.tracks.resize(1);
  return inputs;
}

// Notes into a gain that has a lane, with a hand on the gain. Each period is played on the host's audio thread.
struct Fixture {
  explicit Fixture(const std::string& module) : inputs(inputsFor(module)) {}

  void play(const std::function<void()>& before = [] {}) {
    graph.instances()[0].plugin->instance().runAudio([&] {
      before();
      player.play(period, channels, {}, channels);
    });
  }

  std::unique_ptr<Vitals> vitals = std::make_unique<Vitals>();
  Host host{*vitals, [](const Diagnostic&) {}};
  ProjectInputs inputs;
  InstancePool pool{host};
  ProjectGraph graph{pool, inputs, {.reportsEdits = true, .hasPorts = true}};
  Player player{graph};
  AutomationWriter hands{player.inlet(1), Mode::touch, nullptr};
  std::array<float, period> left{}, right{};
  std::array<float*, 2> channels{left.data(), right.data()};
};

constexpr std::array<std::uint8_t, 3> noteOn{0x90, 60, 127}, noteOff{0x80, 60, 0};
constexpr ParamId gain{1};

TEST(LivePlayer, AMoveIsHeardFromTheFirstSampleOfTheNextPeriod) {
  for (const char* module : {"Probes.vst3", "Probes.clap"}) {
    Fixture run(module);
    run.play([&] { run.player.feed(0, noteOn); });
    run.hands.begin(gain);
    run.hands.set(gain, {0.125});
    run.play();
    EXPECT_EQ(run.right.front(), 0.5F) << module;
    EXPECT_EQ(run.right.back(), 0.5F) << module;
  }
}

TEST(LivePlayer, DoesNotAllocate) {
  for (const char* module : {"Probes.vst3", "Probes.clap"}) {
    Fixture run(module);
    const auto playAWhile = [&] {
      for (int turn = 0; turn < 50; ++turn) {
        for (int move = 0; move < turn % 5 * 300; ++move) run.hands.set(gain, {move / 2000.0});
        if (turn % 3 == 0) run.hands.end(gain);
        run.play([&] { run.player.feed(turn, turn % 2 ? noteOn : noteOff); });
        run.hands.serve(0);
      }
    };
    EXPECT_EQ(allocationsOffTheMainThread(playAWhile), 0) << module;
  }
}

}  // namespace
}  // namespace trimpot::live
