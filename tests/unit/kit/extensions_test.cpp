// Layouts, factory presets and the tail.
#include "unit/kit/clap_host.h"
#include "unit/kit/vst3_host.h"

namespace trimpot::kit::tests {
namespace {

struct Adaptable : Through {
  std::vector<BusLayout> others{{{1, 2}, {1}}, {{1, 1}, {1}}, {{4, 2}, {4}}};
  BusLayout prepared;
  Buses buses() const override { return {.inputs = {{"In"}, {"Side"}}, .outputs = {{"Out"}}}; }
  std::vector<BusLayout> otherLayouts() const override { return others; }
  void prepare(const Setup& setup) override { prepared = setup.layout; }
};

struct Widths : InBothFormats {
  bool ask(std::array<std::uint32_t, 3> widths) {
    if (auto* clap = dynamic_cast<ClapHost*>(host.get())) {
      const std::array<clap::PortRequest, 3> requests{
          {{true, 0, widths[0]}, {true, 1, widths[1]}, {false, 0, widths[2]}}};
      return clap->extension<clap::PluginConfigurablePorts>(clap::configurablePortsId)
          .apply(clap->plugin, requests.data(), 3);
    }
    std::array<vst::SpeakerArrangement, 3> speakers{};
    std::ranges::transform(widths, speakers.begin(), [](auto width) { return (1U << width) - 1; });
    return dynamic_cast<Vst3Host&>(*host).as<vst::IAudioProcessor>()->setBusArrangements(&speakers[0], 2, &speakers[2],
                                                                                         1) == kResultOk;
  }
  BusLayout layoutOf(const Adaptable& plugin) {
    host->deactivate();
    host->activate();
    return plugin.prepared;
  }
};
IN_BOTH_FORMATS(Widths);

TEST_P(Widths, AreChosenByTheHostWhileInactive) {
  const auto& plugin = load<Adaptable>(false);
  EXPECT_FALSE(ask({3, 2, 3}));
  EXPECT_TRUE(ask({1, 1, 1}));
  host->activate();
  EXPECT_EQ(plugin.prepared, (BusLayout{{1, 1}, {1}}));
  EXPECT_FALSE(ask({2, 2, 2}));
  EXPECT_EQ(layoutOf(plugin), (BusLayout{{1, 1}, {1}}));
}

TEST_P(Widths, OutlastAChangeOfBusesIfStillOffered) {
  auto& plugin = load<Adaptable>(false);
  ASSERT_TRUE(ask({1, 1, 1}));
  host->activate();
  plugin.others.erase(plugin.others.begin());
  plugin.host().busesChanged();
  EXPECT_EQ(layoutOf(plugin), (BusLayout{{1, 1}, {1}}));
  plugin.others.clear();
  plugin.host().busesChanged();
  EXPECT_EQ(layoutOf(plugin), (BusLayout{{2, 2}, {2}}));
}

TEST_P(Widths, ForAnotherNumberOfBusesAreRefused) {
  struct Faulty : Through {
    std::vector<BusLayout> otherLayouts() const override { return {{{1, 1}, {1}}}; }
  };
  testing::internal::CaptureStderr();
  EXPECT_FALSE(hostIn(GetParam(), entryFor<Faulty>())->loaded());
  EXPECT_NE(testing::internal::GetCapturedStderr().find("one width for each"), std::string::npos);
}

TEST(Vst3Layouts, KeepTheHostsSpeakersOrComeCloseToThem) {
  using namespace vst::SpeakerArr;
  const Vst3Host host(entryFor<Adaptable>());
  const auto processor = host.as<vst::IAudioProcessor>();
  const auto answerTo = [&](std::array<vst::SpeakerArrangement, 3> asked) {
    const bool isTaken = processor->setBusArrangements(&asked[0], 2, &asked[2], 1) == kResultOk;
    processor->getBusArrangement(vst::kOutput, 0, asked[2]);
    return std::pair(isTaken, asked[2]);
  };
  EXPECT_EQ(answerTo({k40Music, kStereo, k40Music}), std::pair(true, k40Music));
  EXPECT_EQ(answerTo({kMono, k51, kMono}), std::pair(false, kMono));
}

TEST(ClapLayouts, AreListedAsConfigurations) {
  const ClapHost host(entryFor<Adaptable>());
  const auto& configs = host.extension<clap::PluginPortConfigs>(clap::portConfigsId);
  clap::PortConfig config{};
  ASSERT_EQ(configs.count(host.plugin), 4U);
  ASSERT_TRUE(configs.get(host.plugin, 1, &config) && configs.select(host.plugin, config.id));
  EXPECT_STREQ(config.name, "mono + stereo in, mono out");
  clap_audio_port_info_t port{};
  host.extension<clap_plugin_audio_ports_t>(CLAP_EXT_AUDIO_PORTS).get(host.plugin, 0, false, &port);
  EXPECT_EQ(port.channel_count, 1U);
  EXPECT_FALSE(configs.select(host.plugin, 4));
}

TEST(ClapPresets, LoadAPatchEvenIfItIsThePresentOne) {
  struct Patched : Effect {
    Number level{{.id = 1, .name = "Level"}};
    Program program{{.id = 2, .name = "Program"}, {{"Init"}, {"Loud", {{level, 0.75}}}}};
    void process(Block& block) override { block.output(0)[0] = level.value(); }
  };
  ClapHost host(entryFor<Patched>());
  host.activate();
  const auto load = [&](const char* key) {
    return host.extension<clap::PluginPresetLoad>(clap::presetLoadId)
        .load(host.plugin, clap::PresetPlace::plugin, nullptr, key);
  };
  for (int round = 0; round < 2; ++round) {
    ASSERT_TRUE(load("1"));
    EXPECT_EQ(host.said(), Log{"rescan values"});
    EXPECT_EQ(host.process(1)[0], 0.75);
    host.jump(0, 1, 0.25);
    host.process(1);
  }
  for (const char* key : std::array<const char*, 5>{"2", "-1", "1x", "", nullptr}) EXPECT_FALSE(load(key));
  EXPECT_EQ(host.process(1)[0], 0.25);
}

TEST(ClapTails, AreAnnouncedOnceOnTheAudioThread) {
  ClapHost host(entryFor<Through>());
  latest<Through>->host().tailChanged();
  host.flush();
  host.activate();
  EXPECT_EQ(host.said(), Log{});
  latest<Through>->host().tailChanged();
  latest<Through>->host().tailChanged();
  host.process(1);
  host.process(1);
  EXPECT_EQ(host.said(), Log{"tail"});
}

TEST(NoEditor, IsOfferedInEitherFormat) {
  auto entry = entryFor<Through>();
  entry.createEditor = nullptr;
  const ClapHost clap(entry);
  EXPECT_EQ(clap.plugin->get_extension(clap.plugin, CLAP_EXT_GUI), nullptr);
  const Vst3Host vst3(entry);
  EXPECT_EQ(vst3.controller->createView(vst::ViewType::kEditor), nullptr);
  EXPECT_NE(vst3.as<vst::IEditController2>()->openHelp(true), kResultOk);
}

}  // namespace
}  // namespace trimpot::kit::tests
