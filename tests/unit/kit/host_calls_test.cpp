// What a plugin tells its host: edits, news, MIDI mapping and pages.
#include <deque>
#include <thread>

#include "unit/kit/clap_host.h"
#include "unit/kit/vst3_host.h"

namespace trimpot::kit::tests {
namespace {

struct Talker : Effect {
  Number a{{.id = 1, .name = "A", .range = {0, 10}, .controller = 7}};
  Number b{{.id = 2, .name = "B", .automatable = false, .onChange = [this] { ++changes; }}};
  Meter meter{{.id = 3, .name = "Meter", .range = {0, 10}}};
  std::deque<Number> extras;
  std::size_t wanted = 0, delay = 0;
  Buses layout = Effect::buses();
  int changes = 0, callbacks = 0;
  bool metering = false;

  void process(Block& block) override {
    std::ranges::fill(block.output(0), a.value());
    if (metering) meter.show(a.value());
  }
  Buses buses() const override { return layout; }
  std::size_t latency() const override { return delay; }
  void onCallback() override { ++callbacks; }

  void updateParameters() override {
    while (extras.size() > wanted) extras.pop_back();
    while (extras.size() < wanted)
      extras.emplace_back(Info{.id = static_cast<std::uint32_t>(100 + extras.size()), .name = "Extra"});
  }
  void want(std::size_t count) {
    wanted = count;
    host().parametersChanged();
  }
  std::string save() const override { return std::to_string(wanted); }
  bool restore(State& state) override {
    want(std::stoi(state.data));
    return true;
  }
};

struct HostCalls : InBothFormats {
  void SetUp() override {
    plugin = &load<Talker>();
    host->process(1);
    EXPECT_EQ(host->said(), Log{"output 3 0"});
  }
  void expect(const Log& vst3, const Log& clap) { EXPECT_EQ(host->said(), isClap() ? clap : vst3); }
  Talker* plugin = nullptr;
};
IN_BOTH_FORMATS(HostCalls);

TEST_P(HostCalls, AGestureReachesTheHostAndTheSound) {
  {
    auto gesture = plugin->host().edit(plugin->a);
    gesture.set(2);
    plugin->host().set(plugin->a, 5);
  }
  EXPECT_EQ(host->value(1), 0.5);
  EXPECT_EQ(host->process(1), Samples{5});
  EXPECT_EQ(host->said(), (Log{"begin 1", "value 1 0.2", "value 1 0.5", "end 1"}));
}

TEST_P(HostCalls, AGroupEditArrivesAsOne) {
  plugin->host().together([&] {
    plugin->host().set(plugin->a, 5);
    EXPECT_EQ(host->process(1), Samples{0});
    expect({"group", "begin 1", "value 1 0.5", "end 1"}, {});
    plugin->host().set(plugin->b, 1);
  });
  EXPECT_EQ(host->process(1), Samples{5});
  expect({"begin 2", "value 2 1", "end 2", "ungroup"},
         {"begin 1", "value 1 0.5", "end 1", "begin 2", "value 2 1", "end 2"});
}

TEST(ClapEdits, AskForAFlushAndWaitForRoom) {
  ClapHost host(entryFor<Talker>());
  latest<Talker>->host().set(latest<Talker>->a, 5);
  EXPECT_GT(host.flushRequests, 0);
  host.hasRoom = false;
  host.flush();
  host.hasRoom = true;
  host.flush();
  EXPECT_EQ(host.said(), (Log{"begin 1", "value 1 0.5", "end 1"}));
}

TEST_P(HostCalls, MetersGoOutWhenTheyChangeAndNothingIsEchoed) {
  plugin->metering = true;
  if (auto* vst3 = dynamic_cast<Vst3Host*>(host.get())) vst3->controller->setParamNormalized(1, 0.5);
  host->jump(0, 1, 0.5);
  host->jump(0, 3, 1);
  host->process(4);
  host->process(4);
  host->idle();
  EXPECT_EQ(host->said(), Log{"output 3 0.5"});
}

TEST_P(HostCalls, EachNewsIsSaidInTheFormatsWords) {
  const std::vector<std::tuple<void (Host::*)(), Log, Log>> table{
      {&Host::markDirty, {"dirty"}, {"dirty"}},
      {&Host::valuesChanged, {"restart values"}, {"rescan values"}},
      {&Host::namesChanged, {"restart titles"}, {"rescan text+info"}},
      {&Host::pagesChanged, {}, {"pages"}},
      {&Host::busesChanged, {"restart io-titles"}, {"ports names"}},
      {&Host::expressionsChanged, {"restart expressions"}, {}},
      {&Host::routingChanged, {"restart routing"}, {}},
      {&Host::needsRealtimeChanged, {"restart prefetch"}, {}}};
  for (const auto& [call, vst3, clap] : table) {
    (plugin->host().*call)();
    expect(vst3, clap);
  }
  plugin->a.rename("Renamed");
  plugin->host().namesChanged();
  EXPECT_EQ(host->name(0), "Renamed");
  expect({"restart titles"}, {"rescan text+info", "pages"});
}

TEST_P(HostCalls, Requests) {
  EXPECT_TRUE(plugin->host().requestEditor());
  EXPECT_EQ(plugin->host().requestBus(Direction::output, 0, false), !isClap());
  EXPECT_FALSE(plugin->host().requestBus(Direction::input, 1, true));
  plugin->host().clear(plugin->a, References::modulation);
  expect({"editor", "bus 1 0 0"}, {"editor", "clear 1 modulation"});
  std::jthread([&] { plugin->host().requestCallback(); }).join();
  EXPECT_EQ(plugin->callbacks, 0);
  host->idle();
  EXPECT_EQ(plugin->callbacks, 1);
}

TEST_P(HostCalls, LatencyAndBusesChangeAcrossARestart) {
  plugin->delay = 64;
  plugin->host().latencyChanged();
  expect({"restart latency"}, {"restart"});
  plugin->layout.inputs.push_back({"Sidechain"});
  plugin->host().busesChanged();
  expect({"restart io"}, {"restart"});
  host->deactivate();
  host->activate();
  expect({}, {"ports list", "latency"});
  if (auto* vst3 = dynamic_cast<Vst3Host*>(host.get())) {
    EXPECT_EQ(vst3->as<vst::IAudioProcessor>()->getLatencySamples(), 64U);
    EXPECT_EQ(vst3->component->getBusCount(vst::kAudio, vst::kInput), 2);
  }
}

TEST_P(HostCalls, ParametersComeAndGoOnlyWhileInactive) {
  plugin->want(2);
  expect({"restart reload"}, {"restart"});
  EXPECT_EQ(host->ids().size(), 3U);
  host->deactivate();
  expect({"restart values+titles"}, {"rescan all", "pages"});
  host->activate();
  host->jump(0, 101, 0.75);
  host->process(1);
  const auto state = host->save();
  host->deactivate();
  host->said();

  plugin->want(1);
  expect({"restart reload+values+titles"}, {"clear 101 all", "rescan all", "pages"});
  host->activate();
  ASSERT_TRUE(host->load(state));
  EXPECT_EQ(host->save(), state);
  host->deactivate();
  EXPECT_EQ(host->value(101), 0.75);

  load<Talker>(false);
  ASSERT_TRUE(host->load(state));
  expect({"restart values+titles"}, {"rescan values+all", "pages"});
  EXPECT_EQ(host->value(101), 0.75);
}

TEST_P(HostCalls, ProgressComesFromAnyThreadAndMayOutliveThePlugin) {
  std::optional task = plugin->host().startTask("Loading", Task::Kind::restoring);
  std::jthread([&] { task->update(0.5); }).join();
  host->idle();
  task.reset();
  host->idle();
  expect({"start 9 restoring Loading", "update 9 0.5", "finish 9"}, {});
  auto late = plugin->host().startTask("Scanning");
  expect({"start 9 background Scanning"}, {});
  host.reset();
  late.update(1);
}

TEST(Vst3HostEditing, DefersOnChangeToTheEnd) {
  Vst3Host host(entryFor<Talker>());
  host.controller->setParamNormalized(2, 0.1);
  EXPECT_EQ(latest<Talker>->changes, 1);
  host.as<vst::IEditControllerHostEditing>()->beginEditFromHost(2);
  for (const double value : {0.2, 0.3, 0.4}) host.controller->setParamNormalized(2, value);
  EXPECT_EQ(latest<Talker>->changes, 1);
  host.as<vst::IEditControllerHostEditing>()->endEditFromHost(2);
  EXPECT_EQ(latest<Talker>->changes, 2);
}

TEST(MidiMapping, Vst3LearnsAndClapRestoresIt) {
  Vst3Host vst3(entryFor<Talker>());
  const auto target = [&](int controller) {
    vst::ParamID id = 0;
    vst3.as<vst::IMidiMapping>()->getMidiControllerAssignment(0, 3, controller, id);
    return id;
  };
  EXPECT_EQ(std::tuple(target(7), target(20)), std::tuple(1, 0));
  latest<Talker>->host().learn(latest<Talker>->a);
  for (const int controller : {101, 20, 21}) vst3.as<vst::IMidiLearn>()->onLiveMIDIControllerInput(0, 0, controller);
  EXPECT_EQ(vst3.said(), (Log{"dirty", "restart midi"}));
  EXPECT_EQ(std::tuple(target(7), target(20), target(21)), std::tuple(0, 1, 0));

  ClapHost clap(entryFor<Talker>());
  ASSERT_TRUE(clap.load(vst3.save()));
  clap.midi(0, 0xb0, 20, 127);
  clap.midi(0, 0xb0, 7, 0);
  clap.flush();
  EXPECT_EQ(clap.value(1), 1);
}

TEST(MidiMapping, ClapMovesOnTheSampleAndSaysDontRecord) {
  ClapHost host(entryFor<Talker>());
  host.activate();
  host.midi(2, 0xb5, 7, 127);
  EXPECT_EQ(host.process(3), (Samples{0, 0, 10}));
  EXPECT_EQ(host.said(), (Log{"output 1 1", "output 3 0"}));
  latest<Talker>->host().learn(latest<Talker>->b);
  host.midi(0, 0xe0, 127, 127);
  host.process(1);
  EXPECT_EQ(host.said(), Log{"output 2 1"});
  host.idle();
  EXPECT_EQ(host.said(), Log{"dirty"});
  latest<Talker>->host().unlearn(latest<Talker>->a);
  host.midi(0, 0xb0, 7, 0);
  EXPECT_EQ(host.process(1), Samples{10});
}

struct Paged : Through {
  Number gain{{.id = 1, .name = "Gain <&>", .shortName = "G"}};
  Meter level{{.id = 2, .name = "Level"}};

  std::vector<Page> pages() const override {
    using enum LayerType;
    const Layer styled{.type = button,
                       .parameter = 1,
                       .titles = {"Mute"},
                       .switchStyle = SwitchStyle::latch,
                       .inverse = true,
                       .hideable = true,
                       .function = LayerFunction::mute,
                       .curve = {.values = {0, 0.5}},
                       .valueDisplays = {{{0, 0.25}, {"Low"}}}};
    std::vector<Cell> cells{{{{led, 2}, {knob, 1}}}, {{styled}, "Pair"}, {{{.type = link, .link = "Main"}}}};
    cells.resize(8);
    cells.push_back({{{led, 2}}});
    return {{"Main", cells, "Mix"}};
  }
};

TEST(Pages, Vst3GivesXmlForEachGenericRemote) {
  const Vst3Host host(entryFor<Paged>());
  const auto xmlFor = [&](std::string_view name) {
    vst::RepresentationInfo remote;
    std::ranges::copy(name, remote.name);
    Stream stream;
    const bool given =
        host.as<vst::IXmlRepresentationController>()->getXmlRepresentationStream(remote, &stream) == kResultOk;
    return given ? stream.bytes : "refused";
  };
  for (const auto* part :
       {R"(classID="454A06803F0B393A3E553CBE07665F9A" name="Test" vendor="A &amp; B")",
        R"(<page name="Main" category="Mix" unitID="0">)", "<name>Gain &lt;&amp;&gt;</name>", "<name>G</name>",
        R"(type="switch" parameterID="1" switchStyle="latch" style="inverse" flags="hideable" function="Mute")",
        R"(<cellGroup name="Pair">)", "<value>0.5</value>", R"(<valueDisplay startPoint="0" endPoint="0.25">)",
        R"(linkedTo="Main")", "<cell/>"}) {
    EXPECT_NE(xmlFor("Generic").find(part), std::string::npos) << part << "\n" << xmlFor("Generic");
  }
  EXPECT_EQ(xmlFor("Generic").find("Main 2"), std::string::npos);
  EXPECT_NE(xmlFor("Generic 4 Cells").find("Main 3"), std::string::npos);
  EXPECT_EQ(xmlFor("Quick Controls 8 Cells").find("link"), std::string::npos);
  for (const auto* other : {"Nuage", "Generic 0 Cells", "Generic ", "Generic 8"}) EXPECT_EQ(xmlFor(other), "refused");
}

TEST(Pages, ClapGivesEightControlsAPage) {
  const ClapHost host(entryFor<Paged>());
  const auto& remote = host.extension<clap::PluginRemoteControls>(clap::remoteControlsId);
  clap::RemoteControlsPage first{}, second{};
  ASSERT_EQ(remote.count(host.plugin), 2U);
  remote.get(host.plugin, 0, &first);
  remote.get(host.plugin, 1, &second);
  EXPECT_EQ((Log{first.section, first.name, second.name}), (Log{"Mix", "Main", "Main 2"}));
  EXPECT_EQ(std::vector(first.parameters, first.parameters + 3), (std::vector{1U, 1U, CLAP_INVALID_ID}));
  EXPECT_EQ(std::vector(second.parameters, second.parameters + 2), (std::vector{2U, CLAP_INVALID_ID}));
  EXPECT_NE(first.id, second.id);
}

}  // namespace
}  // namespace trimpot::kit::tests
