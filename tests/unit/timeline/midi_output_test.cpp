// MIDI out of one plugin, and into another.
#include <gtest/gtest.h>

#include "hosting/host.h"
#include "model/notes.h"
#include "timeline/automated_plugin.h"
#include "unit/timeline/allocations.h"

namespace trimpot {
namespace {

class MidiBetweenPlugins : public testing::TestWithParam<std::string> {
 protected:
  using Heard = std::array<Frames, 3>;  // The sample, the status and the key.

  MidiBetweenPlugins() { addNote(sequence_.messages, {.key = 60, .start = 0.01, .duration = 0.02, .velocity = 127}); }

  std::unique_ptr<Plugin> load(const std::string& name) { return host_.load(PROBES "/" + GetParam() + '#' + name); }

  std::vector<Heard> outputOf(const std::string& name, const Timing& timing) {
    AutomatedPlugin stage(load(name), {}, sequence_, {.playsMidi = true, .collectsMidi = true}, timing);
    std::vector<Heard> heard;
    heard.reserve(16);
    const auto play = [&] {
      while (stage.position() < 2000) {
        const Frames start = stage.position();
        stage.process(stage.plan(timing.block));
        for (const auto& [offset, bytes, sysex] : stage.midiOutput())
          heard.push_back({start + offset, bytes[0], bytes[1]});
      }
    };
    EXPECT_EQ(allocationsOffTheMainThread([&] { stage.instance().runAudio(play); }), 0);
    return heard;
  }

  std::unique_ptr<Vitals> vitals_ = std::make_unique<Vitals>();
  Host host_{*vitals_, [](const Diagnostic&) {}};
  MidiSequence sequence_;
};

TEST_P(MidiBetweenPlugins, OnlyAPluginWithNoAudioOutputIsAMidiEffect) {
  EXPECT_FALSE(load("Notes")->noteOutput().exists);
  EXPECT_TRUE(load("Transposer")->noteOutput().isEffect);
  EXPECT_TRUE(load("Note Echo")->noteOutput().exists);
  EXPECT_FALSE(load("Note Echo")->noteOutput().isEffect);
}

TEST_P(MidiBetweenPlugins, NotesComeOutOnTheirSamplesWithoutEchoes) {
  for (const bool split : {true, false}) {
    EXPECT_EQ(outputOf("Transposer", {.split = split}), (std::vector<Heard>{{480, 0x90, 72}, {1440, 0x80, 72}}));
    EXPECT_EQ(outputOf("Note Echo", {.split = split}), (std::vector<Heard>{{480, 0x90, 67}, {1440, 0x80, 67}}));
  }
}

TEST_P(MidiBetweenPlugins, AFedNoteStartsOnItsSample) {
  AutomatedPlugin stage(load("Notes"), {}, sequence_, {.feedsMidi = true}, {.block = 512, .split = false});
  ASSERT_TRUE(stage.scheduler().feed().push(100, std::to_array<std::uint8_t>({0x90, 64, 127})));
  stage.instance().runAudio([&] { stage.process(stage.plan(512)); });
  const float* held = stage.processor().outputs[0][0];
  EXPECT_EQ(held[99], 0);
  EXPECT_EQ(held[100], 1);
  EXPECT_EQ(held[511], 1) << "the sequence's note is not for this plugin";
}

INSTANTIATE_TEST_SUITE_P(Formats, MidiBetweenPlugins, testing::Values("Probes.vst3", "Probes.clap"));

}  // namespace
}  // namespace trimpot
