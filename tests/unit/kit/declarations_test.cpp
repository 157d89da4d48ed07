// What hosts see of a declaration, text both ways, and saved state.
#include <clocale>
#include <filesystem>
#include <random>

#include "unit/kit/clap_host.h"
#include "unit/kit/vst3_host.h"

namespace trimpot::kit::tests {
namespace {

struct EveryKind : Through {
  Number gain{{.id = 1, .name = "Gain", .shortName = "G", .range = {-60, 12}, .unit = "dB", .silentAtMinimum = true}};
  Number cutoff{{.id = 2,
                 .name = "Cutoff",
                 .group = "Voice/Filter",
                 .range = logarithmic(20, 20000),
                 .unit = "Hz",
                 .perVoice = true}};
  Number time{{.id = 3, .name = "Time", .range = skewed(0, 300, 8000), .unit = "ms", .automatable = false}};
  Number phase{{.id = 4, .name = "Phase", .range = periodic(0, 360), .unit = "°", .requiresProcess = true}};
  Integer count{{.id = 5, .name = "Count", .range = {-3, 4}, .hidden = true}};
  Choice wave{{.id = 6, .name = "Wave", .choices = {"Saw", "Square", "Sägezahn"}, .initial = 1}};
  Switch on{{.id = 7, .name = "On"}};
  Meter level{{.id = 8, .name = "Level"}};
  Bypass bypass{{.id = 9}};
  Program program{{.id = 10, .name = "Program"}, {{"Init"}, {"Loud", {{gain, 12}}}, {"Saw", {{wave, 0}}}}};
};

using Declarations = InBothFormats;
IN_BOTH_FORMATS(Declarations);

template <class Class>
std::string complaintAbout(const char* format) {
  testing::internal::CaptureStderr();
  const bool loaded = hostIn(format, entryFor<Class>())->loaded();
  return testing::internal::GetCapturedStderr() + (loaded ? "but it loaded" : "");
}

TEST_P(Declarations, ClashesFailAtOnce) {
  struct SameId : Through {
    Number a{{.id = 1, .name = "A"}}, b{{.id = 1, .name = "B"}};
  };
  struct TwoBypasses : Through {
    Bypass a{{.id = 1}}, b{{.id = 2, .name = "Thru"}};
  };
  struct FromZero : Through {
    Number a{{.id = 1, .name = "A", .range = logarithmic(0, 1)}};
  };
  struct DeadLink : Through {
    std::vector<Page> pages() const override { return {{"One", {{{{.type = LayerType::link, .link = "Two"}}}}}}; }
  };
  EXPECT_EQ(complaintAbout<SameId>(GetParam()),
            "Test: Parameters \"A\" and \"B\" both have id 1. Give each its own.\n");
  EXPECT_EQ(complaintAbout<TwoBypasses>(GetParam()),
            "Test: Parameters \"Bypass\" and \"Thru\" are both a Bypass. A plugin can have only one.\n");
  EXPECT_EQ(complaintAbout<FromZero>(GetParam()),
            "Test: Parameter \"A\" (id 1): a logarithmic range must start above 0; try skewed().\n");
  EXPECT_EQ(complaintAbout<DeadLink>(GetParam()), "Test: Page \"One\" links to \"Two\", but no page has that name.\n");
}

TEST(Vst3Declarations, FlagsStepsAndUnits) {
  Vst3Host host(entryFor<EveryKind>());
  using Flag = vst::ParameterInfo;
  constexpr int automate = Flag::kCanAutomate;
  const std::vector<std::pair<int, int>> flagsAndSteps{{automate, 0},
                                                       {automate, 0},
                                                       {0, 0},
                                                       {automate | Flag::kIsWrapAround, 0},
                                                       {Flag::kIsHidden | Flag::kIsReadOnly, 7},
                                                       {automate | Flag::kIsList, 2},
                                                       {automate, 1},
                                                       {Flag::kIsReadOnly, 0},
                                                       {automate | Flag::kIsBypass, 1},
                                                       {automate | Flag::kIsList | Flag::kIsProgramChange, 2}};
  for (int id = 1; id <= 10; ++id)
    EXPECT_EQ(std::pair(host.info(id).flags, host.info(id).stepCount), flagsAndSteps[id - 1]) << id;
  EXPECT_EQ(vst3::toUtf8(host.info(1).shortTitle) + vst3::toUtf8(host.info(1).units), "GdB");
  EXPECT_EQ(host.info(6).defaultNormalizedValue, 0.5);
  EXPECT_NEAR(host.controller->normalizedParamToPlain(3, 0.5), 300, 1e-9);
  EXPECT_NEAR(host.controller->plainParamToNormalized(2, 200), 1 / 3.0, 1e-12);

  std::array<vst::UnitInfo, 3> units{};
  ASSERT_EQ(host.as<vst::IUnitInfo>()->getUnitCount(), 3);
  for (int i = 0; i < 3; ++i) host.as<vst::IUnitInfo>()->getUnitInfo(i, units[i]);
  EXPECT_EQ(vst3::toUtf8(units[1].name) + vst3::toUtf8(units[2].name), "VoiceFilter");
  EXPECT_EQ(units[2].parentUnitId, units[1].id);
  EXPECT_EQ(units[2].id, host.info(2).unitId);
  vst::String128 name{};
  host.as<vst::IUnitInfo>()->getProgramName(units[0].programListId, 1, name);
  EXPECT_EQ(vst3::toUtf8(name), "Loud");
}

TEST(ClapDeclarations, FlagsRangesAndModules) {
  const ClapHost host(entryFor<EveryKind>());
  constexpr unsigned automate = CLAP_PARAM_IS_AUTOMATABLE, number = automate | CLAP_PARAM_IS_MODULATABLE;
  constexpr unsigned stepped = automate | CLAP_PARAM_IS_STEPPED, perVoice = 15 << 6 | 15 << 11;
  const std::vector<unsigned> flags{number,
                                    number | perVoice,
                                    0,
                                    number | CLAP_PARAM_IS_PERIODIC | CLAP_PARAM_REQUIRES_PROCESS,
                                    stepped | CLAP_PARAM_IS_HIDDEN,
                                    stepped | clap::paramIsEnum,
                                    stepped,
                                    CLAP_PARAM_IS_READONLY,
                                    stepped | CLAP_PARAM_IS_BYPASS,
                                    stepped | clap::paramIsEnum};
  for (int id = 1; id <= 10; ++id) EXPECT_EQ(host.info(id).flags, flags[id - 1]) << id;
  EXPECT_EQ(std::tuple(host.info(1).min_value, host.info(1).max_value, host.info(1).default_value),
            std::tuple(-60, 12, 0));
  EXPECT_STREQ(host.info(2).module, "Voice/Filter");
}

TEST_P(Declarations, TextGoesBothWays) {
  load<EveryKind>();
  const std::vector<std::tuple<int, std::string, std::string>> typedAndShown{
      {1, "-6", "-6 dB"},     {1, "−6,5dB", "-6.5 dB"}, {1, "-inf", "-inf dB"}, {1, "100", "12 dB"},
      {1, "-0.001", "0 dB"},  {2, "200 Hz", "200 Hz"},  {2, "8 kHz", "8 kHz"},  {2, "1.2k", "1.2 kHz"},
      {2, "999.99", "1 kHz"}, {3, "1.5 s", "1.5 s"},    {3, "0", "0 ms"},       {4, "450 deg", "90°"},
      {5, "-2", "-2"},        {6, "square", "Square"},  {7, "true", "On"}};
  for (const auto& [id, typed, shown] : typedAndShown)
    EXPECT_EQ(host->text(id, host->parse(id, typed).value_or(-1)), shown) << typed;
  for (const auto* nonsense : {"", "loud", "6 Hz", "nan"}) EXPECT_FALSE(host->parse(1, nonsense)) << nonsense;
  EXPECT_FALSE(host->parse(6, "Sine"));
}

TEST(Text, RoundTripsInALocaleWithADecimalComma) {
  const auto folder = testing::TempDir() + "trimpot-locale-" + std::to_string(getpid());
  std::filesystem::create_directories(folder);
  ASSERT_TRUE(run({"localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder + "/de_DE"}));
  setenv("LOCPATH", folder.c_str(), 1);
  ASSERT_TRUE(std::setlocale(LC_ALL, "de_DE"));
  EXPECT_STREQ(std::localeconv()->decimal_point, ",");
  std::mt19937 random(1);
  for (const auto* format : {"vst3", "clap"}) {
    const auto host = hostIn(format, entryFor<EveryKind>());
    EXPECT_EQ(host->text(1, 0.7), "-9.6 dB");
    for (const auto id : host->ids()) {
      for (int i = 0; i < 300; ++i) {
        const auto shown = host->text(id, i < 2 ? i : std::pow(std::uniform_real_distribution()(random), 1 + i % 4));
        EXPECT_EQ(host->text(id, host->parse(id, shown).value_or(-1)), shown);
      }
    }
  }
  std::setlocale(LC_ALL, "C");
  unsetenv("LOCPATH");
  std::filesystem::remove_all(folder);
}

struct Before : Through {
  Number gone{{.id = 1, .name = "Gone"}};
  Number cutoff{{.id = 2, .name = "Cutoff", .range = logarithmic(20, 2000)}};
  Choice wave{{.id = 3, .name = "Wave", .choices = {"A", "B"}}};
  std::string data = "first";
  std::string save() const override { return data; }
  bool restore(State& state) override {
    if (state.data != "refuse") data = state.data;
    return state.data != "refuse";
  }
};

struct After : Through {
  Choice wave{{.id = 3, .name = "Shape", .choices = {"A", "B", "C"}}};
  Number added{{.id = 4, .name = "Added", .initial = 0.25}};
  Number cutoff{{.id = 2, .name = "Cutoff", .range = {0, 10000}}};
  Number percent{{.id = 5, .name = "Percent", .range = {0, 100}}};
  bool restore(State& state) override {
    if (state.version == 2) state.values[5] = state.values[1] * 100;
    return true;
  }
};

using States = InBothFormats;
IN_BOTH_FORMATS(States);

TEST_P(States, LoadAfterParametersWereAddedRemovedAndReordered) {
  load<Before>();
  for (const int id : {1, 2, 3}) host->jump(0, id, id == 3 ? 1 : 0.5);
  host->process(1);
  const auto state = host->save();

  auto& after = load<After>();
  after.added.assign(1);
  ASSERT_TRUE(host->load(state));
  EXPECT_EQ(host->said(), Log{isClap() ? "rescan values" : "restart values"});
  host->process(1);
  EXPECT_FLOAT_EQ(after.cutoff.value(), 200);
  EXPECT_EQ(std::tuple(after.wave.value(), after.added.value(), after.percent.value()), std::tuple(1, 0.25, 50));
}

TEST_P(States, DamagedOrRefusedChangeNothing) {
  auto& plugin = load<Before>();
  plugin.gone.assign(1);
  const auto good = host->save();
  plugin.data = "refuse";
  const auto refused = host->save();
  plugin.gone.assign(0.5);
  plugin.data = "second";
  const auto current = host->save();

  EXPECT_FALSE(host->load(refused));
  EXPECT_FALSE(host->load(hostOfExample(GetParam(), "TrimpotFilter")->save()));
  for (std::size_t i = 0; i < good.size(); ++i) {
    EXPECT_FALSE(host->load(good.substr(0, i))) << i;
    for (int bit = 0; bit < 8; ++bit) {
      auto damaged = good;
      damaged[i] ^= 1 << bit;
      EXPECT_FALSE(host->load(damaged)) << i;
    }
  }
  EXPECT_EQ(host->save(), current);
  EXPECT_EQ(host->said(), Log{});
  EXPECT_TRUE(host->load(good));
  EXPECT_EQ(host->save(), good);
}

TEST_P(States, OfTheFirstLayoutAlwaysLoad) {
  const std::string hex =
      "54504b530100000091c8992528f41dfc3e000000000000000a0000000000000041202620422e54657374"
      "0200000001000000020000000000000000006940000000000000e03f0000000004000000000000006b657074";
  std::string state;
  for (std::size_t i = 0; i < hex.size(); i += 2) state += static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16));
  auto& plugin = load<Before>();
  ASSERT_TRUE(host->load(state));
  EXPECT_NEAR(plugin.cutoff.get(), 200, 1e-9);
  EXPECT_EQ(plugin.data, "kept");
}

TEST_P(States, KeepWhatWasChangedAfterAPatch) {
  load<EveryKind>();
  host->jump(0, 10, 0.5);
  host->jump(1, 1, 0.5);
  host->process(2);
  const auto state = host->save();
  auto& plugin = load<EveryKind>();
  ASSERT_TRUE(host->load(state));
  host->jump(0, 10, 0.5);
  host->process(2);
  EXPECT_EQ(std::tuple(plugin.program.value(), plugin.gain.value()), std::tuple(1, -24));
}

using Programs = InBothFormats;
IN_BOTH_FORMATS(Programs);

TEST_P(Programs, SetTheirValuesAndUndoThoseOfOtherPatches) {
  auto& plugin = load<EveryKind>();
  host->jump(0, 10, 0.5);
  host->jump(0, 7, 1);
  host->process(1);
  host->said();
  host->idle();
  EXPECT_EQ(plugin.gain.value(), 12);
  EXPECT_EQ(host->said(), Log{isClap() ? "rescan values" : "restart values"});
  host->jump(0, 10, 1);
  host->process(1);
  EXPECT_EQ(std::tuple(plugin.gain.value(), plugin.wave.value(), plugin.on.value()), std::tuple(0, 0, true));
}

}  // namespace
}  // namespace trimpot::kit::tests
