#include <random>

#include "support.h"
#include "surface/mackie.h"
#include "surface/osc.h"
#include "surface/web_session.h"

namespace trimpot::surface {
namespace {

using Bytes = std::vector<std::uint8_t>;

constexpr const char* pages = R"(
<page name="Front">
  <cell><layer type="knob" parameterID="1"/><layer type="pressedKnob" parameterID="7"/>
        <layer type="switchKnob" parameterID="3"/></cell>
  <cell><layer type="fader" parameterID="7" function="Volume"/></cell>
  <cell><layer type="switch" parameterID="3" function="Mute"/><layer type="switch" parameterID="2"/></cell>
  <cell><layer type="link" linkedTo="Rings"/></cell>
</page>
<page name="Rings">
  <cell><layer type="LED" parameterID="1"/></cell>
  <cell><layer type="LED" parameterID="1" ledStyle="singleDot"/></cell>
  <cell><layer type="LED" parameterID="1" ledStyle="boostCut"/></cell>
  <cell><layer type="LED" parameterID="1" ledStyle="spread"/></cell>
  <cell><layer type="LED" parameterID="1" ledStyle="wrapRight"/></cell>
  <cell><layer type="LED" parameterID="1" style="inverse"/></cell>
</page>)";

struct MackieTest : testing::Test {
  Bench bench{pages};
  std::vector<Bytes> sent;
  std::string lcd = std::string(112, '?');
  std::map<int, int> state;  // By status and first byte.
  Mackie mackie{bench.model, [this](std::span<const std::uint8_t> bytes) {
                  sent.emplace_back(bytes.begin(), bytes.end());
                  if (bytes.size() == 3) state[bytes[0] << 8 | bytes[1]] = bytes[2];
                  if (bytes.size() > 8) std::copy(&bytes[7], &bytes.back(), lcd.begin() + bytes[6]);
                }};

  void play(const std::vector<Bytes>& messages) {
    sent.clear();
    for (const auto& message : messages) mackie.receive(message);
    mackie.tick();
  }
  void click(std::uint8_t id) { play({{0x90, id, 0x7f}, {0x80, id, 0x40}}); }
  int ring(int strip) { return state[0xb030 + strip]; }
  bool wasSent(const Bytes& bytes) const { return std::ranges::count(sent, bytes) > 0; }
};

TEST_F(MackieTest, PotsTurnAndShowTheirValue) {
  play({{0xb0, 0x10, 0x3f}, {0xb0, 0x10, 0x43}, {0xb0, 0x10, 0x00}});
  EXPECT_NEAR(bench[gain], 0.61, 1e-9);
  EXPECT_EQ(ring(0), 0x27);
  EXPECT_EQ(lcd.substr(0, 28), "Gain   Other  Power  Rings  ");
  EXPECT_EQ(lcd.substr(56, 14), "61.00% 0.00   ");
  play({{0x90, 0x46, 0x7f}, {0xb0, 0x10, 0x01}});
  EXPECT_NEAR(bench[gain], 0.611, 1e-9);
  play({});
  EXPECT_TRUE(sent.empty());
}

TEST_F(MackieTest, APushIsASwitchUnlessItTurns) {
  play({{0x90, 0x20, 0x7f}, {0xb0, 0x10, 0x05}, {0x90, 0x20, 0x00}});
  EXPECT_EQ(std::tuple(bench[gain], bench[other], bench[onOff]), std::tuple(0, 0.05, 0));
  click(0x20);
  EXPECT_EQ(bench[onOff], 1);
}

TEST_F(MackieTest, EachLedStyleHasItsRingMode) {
  click(0x1b);
  EXPECT_EQ(lcd.substr(56, 16), "2/2 Fake: Rings ");
  bench.change(gain, 0.8);
  bench.now += 2;
  play({});
  EXPECT_EQ((std::vector{ring(0), ring(1), ring(2), ring(3), ring(4), ring(5), ring(6)}),
            (std::vector{0x29, 0x09, 0x19, 0x35, 0x49, 0x23, 0}));
  EXPECT_EQ(lcd.substr(56, 6), "80.00%");
  click(0x2e);
  EXPECT_EQ(lcd.substr(7, 5), "Other");
}

TEST_F(MackieTest, ATouchedFaderIsEchoedButNeverPulled) {
  play({{0x90, 0x69, 0x7f}, {0xe1, 0x7f, 0x7f}});
  EXPECT_TRUE(wasSent({0xe1, 0x7f, 0x7f}) && wasSent({0xe8, 0x7f, 0x7f}));
  bench.now += 9;
  bench.change(other, 0);
  play({});
  EXPECT_TRUE(!wasSent({0xe1, 0, 0}) && wasSent({0xe8, 0, 0}));
  EXPECT_EQ(bench.log, "( 1 ");
  play({{0x90, 0x69, 0x00}});
  EXPECT_TRUE(wasSent({0xe1, 0, 0}));
  EXPECT_EQ(bench.log, "( 1 )");
}

TEST_F(MackieTest, ButtonsFollowTheirFunction) {
  click(0x12);
  EXPECT_EQ(std::tuple(bench[onOff], state[0x9012], state[0x901a]), std::tuple(1, 0x7f, 0));
  click(0x1a);
  EXPECT_DOUBLE_EQ(bench[mode], 1. / 3);
}

TEST_F(MackieTest, ADeviceThatWakesIsDrawnAgain) {
  play({});
  play({{0xf0, 0, 0, 0x66, 0x14, 0x01, 1, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4, 0xf7}});
  EXPECT_TRUE(wasSent({0xb0, 0x30, 0x21}));
  EXPECT_FALSE(wasSent({0xf0, 0, 0, 0x66, 0x14, 0x00, 0xf7}));
}

TEST_F(MackieTest, AnyBytesKeepGesturesWhole) {
  std::mt19937 random(1);
  for (int round = 0; round < 5000; ++round) {
    const std::uint8_t statuses[] = {0x90, 0x90, 0x90, 0x80, 0xb0, 0xe0, 0xe8, 0xef, 0xf0};
    Bytes bytes{statuses[random() % std::size(statuses)], static_cast<std::uint8_t>(random() % 0x84),
                static_cast<std::uint8_t>(random() % 0x84)};
    if (round % 50 == 0) bytes.resize(random() % 9);
    bench.now += 0.01;
    play({bytes});
    for (const auto& message : sent) ASSERT_TRUE(message[1] < 0x80 && message[2] < 0x80);
  }
  EXPECT_GT(bench.log.size(), 100U);
}

struct OscTest : testing::Test {
  Bench bench{pages};
  std::map<int, std::map<std::string, decltype(OscMessage::argument)>> heard;  // By port and path.
  Osc osc{bench.model,
          [this](Osc::Peer to, const std::string& packet) {
            const auto message = readOsc(packet).at(0);
            heard[to.port][message.path] = message.argument;
          },
          [](const Diagnostic&) {}};

  void say(std::uint16_t port, const OscMessage& message) {
    heard.clear();
    osc.receive({1, port}, writeOsc(message));
    osc.tick();
  }
  std::string textAt(int port, const std::string& path) { return std::get<std::string>(heard[port].at(path)); }
};

TEST_F(OscTest, AMoveGoesToTheOthersAndOnlyItsTextComesBack) {
  say(1, {"/subscribe", 9});
  EXPECT_EQ(textAt(9, "/cell/1/title"), "Gain");
  EXPECT_FALSE(heard[9].contains("/param/6"));
  say(2, {"/param/1", 0.5});
  EXPECT_EQ(std::get<double>(heard[9].at("/param/1")), 0.5);
  EXPECT_EQ(std::get<double>(heard[9].at("/cell/1")), 0.5);
  EXPECT_EQ(heard[2].size(), 1U);
  EXPECT_EQ(textAt(2, "/param/1/text"), "50.00 %");
  say(1, {"/cell/1", 0.75});
  EXPECT_FALSE(heard[9].contains("/cell/1") || heard[9].contains("/param/1"));
  EXPECT_EQ(std::get<double>(heard[2].at("/param/1")), 0.75);
  say(3, {"/unsubscribe", 9});
  say(2, {"/param/1", 0.5});
  EXPECT_TRUE(heard[9].empty());
}

TEST_F(OscTest, TouchTextFunctionsAndPagesWork) {
  say(1, {"/param/1/touch", 1});
  say(2, {"/param/gain", "30 %"});
  say(3, {"/plugin/1/param/1/turn", 10});
  say(4, {"/param/1/touch", 0});
  say(4, {"/function/Volume", 1.0});
  EXPECT_EQ(bench.log, "( 0.3  0.4 )( 1 ");
  say(1, {"/subscribe"});
  say(1, {"/cell/4/press", 1});
  EXPECT_EQ(textAt(1, "/page/name"), "Rings");
  say(1, {"/page", "front"});
  EXPECT_EQ(std::get<double>(heard[1].at("/page")), 1);
}

TEST_F(OscTest, MistakesAreAnswered) {
  for (const auto& [message, words] :
       std::initializer_list<std::pair<OscMessage, const char*>>{{{"/param/1", 1.5}, "outside 0 to 1"},
                                                                 {{"/param/1", NAN}, "finite"},
                                                                 {{"/param/5", 1}, "read-only"},
                                                                 {{"/param/Gian", 1}, "Did you mean"},
                                                                 {{"/param/99", 1}, "99"},
                                                                 {{"/cell/9", 1}, "from 1 to 8"},
                                                                 {{"/page", 3}, "from 1 to 2"},
                                                                 {{"/function/Solo", 1}, "no layer"},
                                                                 {{"/x"}, "no such address"}}) {
    say(1, message);
    EXPECT_NE(textAt(1, "/error").find(words), std::string::npos) << textAt(1, "/error");
  }
  EXPECT_EQ(bench.log, "");
}

TEST_F(OscTest, BundlesAreOpenedAndDamageIsSurvived) {
  std::string bundle("#bundle\0\0\0\0\0\0\0\0\1", 16);
  for (const auto& packet :
       {writeOsc({"/param/1", 0.5}), writeOsc({"/param/2/text", "D"}), writeOsc({"/cell/3/press", 1})}) {
    bundle += std::string(3, '\0') + static_cast<char>(packet.size()) + packet;
  }
  osc.receive({1, 1}, bundle);
  EXPECT_EQ(std::tuple(bench[gain], bench[mode], bench[onOff]), std::tuple(0.5, 1, 1));
  std::mt19937 random(1);
  for (int round = 0; round < 5000; ++round) {
    auto damaged = bundle.substr(0, round % 7 ? bundle.size() : random() % bundle.size() + 1);
    for (int i = 0; i < 2; ++i)
      damaged[random() % damaged.size()] = std::string_view("\0\4/,fsdhbT19\xff", 13)[random() % 13];
    osc.receive({1, static_cast<std::uint16_t>(round % 50)}, damaged);
    if (round % 100 == 0) osc.tick();
  }
}

TEST(WebSession, AMoveIsNotEchoedAndAStaleOneIsDropped) {
  Bench bench(pages);
  WebSession mover(bench.model), watcher(bench.model);
  mover.update({});
  watcher.update({});
  mover.receive(R"({"do": "move", "view": 0, "control": 0, "to": 0.5})");
  EXPECT_EQ(mover.update({}).find(R"("index":0,"position")"), std::string::npos);
  EXPECT_NE(watcher.update({}).find(R"("index":0,"position":0.5,"texts":["50.00 %"])"), std::string::npos);
  EXPECT_EQ(watcher.update({}), "");
  mover.receive(R"({"do": "next"})");
  mover.update({});
  mover.receive(R"({"do": "move", "view": 0, "control": 0, "to": 1})");
  EXPECT_EQ(bench.log, "( 0.5 )");
}

TEST(WebSession, NewPagesWaitForTheEndOfADrag) {
  Bench bench(pages);
  WebSession session(bench.model);
  session.update({});
  session.receive(R"({"do": "touch", "view": 0, "control": 0})");
  bench.model.pluginChanged(0, Change::parameters);
  EXPECT_EQ(session.update({}), "");
  session.receive(R"({"do": "move", "view": 0, "control": 0, "to": 0.5})");
  session.receive(R"({"do": "release", "view": 0, "control": 0})");
  const auto update = session.update({});
  EXPECT_TRUE(update.starts_with(R"({"chain":)") && update.find(R"("serial":1)") != std::string::npos) << update;
  EXPECT_EQ(bench.log, "( 0.5 )");
}

TEST(WebSession, NonsenseIsAnsweredWithAnError) {
  Bench bench(pages);
  WebSession session(bench.model);
  session.update({});
  for (const std::string& message : std::initializer_list<std::string>{
           "", "[]", "{}", "\xff", R"({"do": 1})", R"({"do": "move", "view": 0, "control": -1, "to": 1})",
           R"({"do": "move", "view": 0, "control": 0, "to": "x"})",
           R"({"do": "move", "view": 0, "control": 0, "to": 1e999})",
           R"({"do": "type", "view": 0, "control": 0, "text": "loud"})", R"({"do": "x", "view": 0, "control": 0})",
           std::string(2000, '[') + std::string(2000, ']'), std::string(100000, '[')}) {
    session.receive(message);
    EXPECT_TRUE(session.update({}).starts_with(R"({"error":)")) << message.substr(0, 80);
  }
  EXPECT_EQ(bench.log, "");
}

}  // namespace
}  // namespace trimpot::surface
