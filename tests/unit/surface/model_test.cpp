#include <random>

#include "base/text.h"
#include "support.h"
#include "surface/bank.h"
#include "surface/gesture_tracker.h"
#include "surface/titles.h"
#include "surface/travel.h"

namespace trimpot::surface {
namespace {

using Numbers = std::vector<double>;

Control knob(Id id) { return {0, {.parameter = id}}; }
Control button(Id id, SwitchStyle style) {
  return {0, {.type = LayerType::button, .parameter = id, .switchStyle = style}};
}

Numbers clicks(const Control& control, int count, double from = 0) {
  Bench bench;
  GestureTracker hand(bench.model);
  const auto id = static_cast<Id>(*control.layer.parameter);
  bench.change(id, from);
  Numbers values;
  while (count-- > 0) {
    hand.press(control);
    hand.letGo(control.address());
    values.push_back(std::round(bench[id] * 100));
  }
  return values;
}

TEST(Surface, EachSwitchStyleSteps) {
  EXPECT_EQ(clicks(button(mode, SwitchStyle::pushIncLooped), 5), (Numbers{33, 67, 100, 0, 33}));
  EXPECT_EQ(clicks(button(mode, SwitchStyle::pushDecLooped), 5), (Numbers{100, 67, 33, 0, 100}));
  EXPECT_EQ(clicks(button(mode, SwitchStyle::pushInc), 4), (Numbers{33, 67, 100, 100}));
  EXPECT_EQ(clicks(button(mode, SwitchStyle::pushDec), 4, 1), (Numbers{67, 33, 0, 0}));
  EXPECT_EQ(clicks(button(mode, SwitchStyle::latch), 3), (Numbers{100, 0, 100}));
  EXPECT_EQ(clicks(button(onOff, SwitchStyle::pushIncLooped), 2), (Numbers{100, 0}));
  EXPECT_EQ(clicks(button(gain, SwitchStyle::pushIncLooped), 2), (Numbers{100, 0}));
  EXPECT_EQ(clicks(button(gain, SwitchStyle::pushInc), 2, 0.25), (Numbers{30, 40}));
}

TEST(Surface, PushAndAHeldLatchLastWhileHeld) {
  Bench bench;
  GestureTracker hand(bench.model);
  for (const auto style : {SwitchStyle::push, SwitchStyle::latch}) {
    hand.press(button(onOff, style));
    bench.now += 5;
    hand.expire();
    EXPECT_EQ(bench[onOff], 1);
    hand.letGoOfAll();
  }
  EXPECT_EQ(bench.log, "( 1  0 )( 1  0 )");
}

TEST(Surface, CurvesAndInverseShapeTheTravel) {
  auto control = button(gain, SwitchStyle::pushIncLooped);
  control.layer.curve.values = {0.1, 0.8, 0.4};
  EXPECT_EQ(clicks(control, 3, 0.1), (Numbers{80, 40, 10}));
  control.layer.inverse = true;
  EXPECT_EQ(clicks(control, 3, 0.9), (Numbers{20, 60, 90}));

  const Layer layer{.curve = {.segments = {{0, 0.1}, {0.5, 1}}}};
  const Travel travel(layer, {});
  EXPECT_DOUBLE_EQ(travel.valueAt(0.25).value, 0.05);
  EXPECT_DOUBLE_EQ(travel.valueAt(0.75).value, 0.75);
  EXPECT_DOUBLE_EQ(travel.positionOf({0.2}), 0.5);
}

TEST(Surface, AnyPositionsValueIsFoundAgain) {
  std::mt19937 random(1);
  const auto unit = [&] { return std::uniform_real_distribution()(random); };
  for (int round = 0; round < 2000; ++round) {
    Layer layer{.inverse = round % 2 == 1};
    for (int i = round % 5; i > 0; --i)
      round % 3 ? layer.curve.segments.push_back({unit(), unit()}) : layer.curve.values.push_back(unit());
    const Travel travel(layer, {});
    const auto value = travel.valueAt(unit());
    ASSERT_NEAR(travel.valueAt(travel.positionOf(value)).value, value.value, 1e-9) << round;
  }
}

TEST(Surface, TurnsFollowStepsTurnsAndPeriods) {
  Bench bench;
  GestureTracker hand(bench.model);
  hand.turn(knob(gain), 5);
  EXPECT_DOUBLE_EQ(bench[gain], 0.05);
  hand.turn(knob(gain), -50);
  EXPECT_EQ(bench[gain], 0);
  hand.turn({0, {.parameter = gain, .turnsPerFullRange = 2}}, GestureTracker::ticksPerTurn);
  EXPECT_DOUBLE_EQ(bench[gain], 0.5);
  hand.turn(knob(phase), -10);
  EXPECT_DOUBLE_EQ(bench[phase], 0.9);
  hand.turn(knob(mode), 1);
  EXPECT_DOUBLE_EQ(bench[mode], 1. / 3);
  for (int tick = 0; tick < 8; ++tick) {
    hand.turn({0, {.parameter = mode, .turnsPerFullRange = 1}}, 1);
    bench.now += 1;
    hand.expire();
  }
  EXPECT_DOUBLE_EQ(bench[mode], 2. / 3);
}

TEST(Surface, HandsOnOneParameterMakeOneGesture) {
  Bench bench;
  GestureTracker second(bench.model);
  {
    GestureTracker first(bench.model);
    first.touch(knob(gain));
    second.moveTo(knob(gain), 0.5);
    bench.now += 1;
    second.expire();
    first.expire();
    first.moveTo(knob(gain), 7);
  }
  second.type(knob(gain), "40 %");
  second.reset(knob(gain));
  EXPECT_EQ(bench.log, "( 0.5  1 )( 0.4 )( 0.25 )");
}

TEST(Surface, WhatCannotBeSetIsLeftAlone) {
  Bench bench;
  GestureTracker hand(bench.model);
  for (const auto& control : {knob(meter), knob(secret), knob(Id{99}), Control{0, {LayerType::display, gain}}}) {
    hand.touch(control);
    hand.moveTo(control, 1);
    hand.turn(control, 1);
    hand.press(control);
    hand.reset(control);
  }
  hand.moveTo(knob(gain), NAN);
  EXPECT_THROW(hand.type(knob(meter), "1"), InputError);
  EXPECT_THROW(hand.type(knob(gain), "101"), InputError);
  EXPECT_EQ(bench.log, "");
}

TEST(Surface, LayersTakeTheirRoles) {
  Bench bench;
  const auto strip = [&](std::vector<Layer> layers) { return stripOf(bench.model, 0, {std::move(layers)}); };
  EXPECT_TRUE(strip({{LayerType::led, gain}}).knob);
  EXPECT_TRUE(strip({{LayerType::led, meter}}).meter);
  EXPECT_TRUE(strip({{LayerType::led, onOff}, {LayerType::button, onOff}}).meter);
  EXPECT_EQ(strip({{LayerType::knob, gain}, {LayerType::led, meter}}).ring->layer.parameter, meter);
  EXPECT_EQ(strip({{LayerType::knob, gain}, {LayerType::display, mode}}).face()->layer.parameter, mode);
  EXPECT_TRUE(strip({{.parameter = secret}}).knob);
  EXPECT_FALSE(strip({{.parameter = secret, .hideable = true}}).face());
  EXPECT_TRUE(strip({{.parameter = gain, .hideable = true}}).face());
  EXPECT_EQ(ledStyleOf({.function = LayerFunction::panPosFrontLeftY}), LedStyle::boostCut);

  const Control named{0, {.parameter = gain, .valueDisplays = {{{0, 0.1}, {"Silent"}}}}};
  EXPECT_EQ(readingOf(bench.model, named).text(), "Silent");
  bench.change(gain, 0.5);
  EXPECT_EQ(readingOf(bench.model, named).text(), "50.00 %");
}

TEST(Surface, LinksOpenPagesAndLeadBack) {
  std::string ten;
  for (int i = 0; i < 10; ++i) ten += "<cell/>";
  Bench bench("<page name='A'><cell><layer type='link' linkedTo='C'/></cell></page><page name='B'>" + ten +
              "</page><page name='C'><cell><layer type='link' linkedTo='..'/></cell></page>");
  Bank bank(bench.model, 8, [] {});
  std::string path;
  const auto note = [&](bool moved) {
    path += moved ? bank.sheet().page.name + std::to_string(bank.firstCell()) + ' ' : "- ";
  };
  for (int i = 0; i < 2; ++i) note(bank.follow(*bank.strips()[0].link));
  for (const int direction : {-1, 1, 1, 1, 1, -1, -1}) note(bank.step(direction));
  for (int i = 0; i < 3; ++i) note(bank.slide(1));
  EXPECT_EQ(path, "C0 A0 - B0 B8 C0 - B8 B0 B1 B2 - ");
}

TEST(Surface, ABankStartsWhereThereIsSomethingToShow) {
  Bench bench("<page><cell/></page><page><cell/><cell><layer type='knob' parameterID='1'/></cell></page>");
  EXPECT_EQ(Bank(bench.model, 8, [] {}).page(), 1U);
}

TEST(Surface, TitlesAndValuesFitTheirWidth) {
  const std::vector<std::string> titles{"Mix", "Mix dry/wet", "Dry/wet"};
  EXPECT_EQ(fitTitle(titles, 20), "Mix dry/wet");
  EXPECT_EQ(fitTitle(titles, 7), "Dry/wet");
  EXPECT_EQ(fitTitle(titles, 6), "Mix");
  EXPECT_EQ(fitTitle({{"Band 12 Gain"}}, 6), "Ba12Ga");
  EXPECT_EQ(fitTitle({{"Threshold"}}, 6), "Thresh");
  EXPECT_EQ(fitValue("-18.25 dB", 6), "-18dB");
  EXPECT_EQ(fitValue("1.250 kHz", 6), "1.2kHz");
  EXPECT_EQ(fitValue("12000.5 Hz", 6), "12000");
  EXPECT_EQ(fitValue("1200000", 6), "######");
  EXPECT_EQ(toAscii("Größe −∞ 3µs ♪\n"), "Grose -inf 3us ? ");
  EXPECT_EQ(toAscii("Dvořák He\u0301lène Ærø ≠"), "Dvorak Helene Aro ?");

  std::mt19937 random(1);
  const std::string pieces[] = {"a", "B", " ", "1", ".", "-", "é", "音", "\xff", "k"};
  for (int round = 0; round < 3000; ++round) {
    std::string text;
    for (auto i = random() % 14; i > 0; --i) text += pieces[random() % std::size(pieces)];
    const auto width = random() % 9;
    ASSERT_LE(displayWidth(fitTitle({{validUtf8(text)}}, width)), width) << text;
    ASSERT_LE(fitValue(toAscii(text), width).size(), width) << text;
  }
}

TEST(Surface, AnyLayoutIsReadBackAsItWasWritten) {
  std::mt19937 random(1);
  const auto unit = [&] { return std::uniform_real_distribution()(random); };
  const auto text = [&] {
    const std::string pieces[] = {"x",  " ",    "<",   "&amp;", "&x;",  "\"",      "'",
                                  "\n", "${a}", "]]>", "ö",     "<!--", "<!ENTITY"};
    std::string made = "a";
    for (auto i = random() % 5; i > 0; --i) made += pieces[random() % std::size(pieces)];
    return made + 'z';
  };
  const auto any = [&]<class Enum>(Enum& value) { value = static_cast<Enum>(random() % spellings<Enum>().size()); };
  for (int round = 0; round < 200; ++round) {
    Layout layout{{text(), text(), text()}, {text(), text(), text(), text()}, text(), text(), text()};
    Page& page = layout.pages.emplace_back(Page{text(), {}, text(), static_cast<std::int32_t>(random())});
    for (auto cells = random() % 5; cells > 0; --cells) {
      Layer layer{
          .titles = {text(), text()}, .inverse = unit() < 0.5, .hideable = unit() < 0.5, .turnsPerFullRange = unit()};
      any(layer.type), any(layer.ledStyle), any(layer.switchStyle), any(layer.function);
      if (layer.type == LayerType::link) layer.link = page.name;
      if (layer.type != LayerType::link) layer.parameter = random();
      layer.curve = cells % 2 ? LayerCurve{.segments = {{unit(), unit()}}} : LayerCurve{.values = {unit(), unit()}};
      layer.valueDisplays = {{{unit(), unit()}, {text()}}};
      page.cells.push_back({std::vector(random() % 3, layer), random() % 2 ? text() : ""});
    }
    auto xml = toXml(layout);
    ASSERT_TRUE(parseLayout(xml, "test",
                            {.warn = [](const Diagnostic& warning) { FAIL() << warning.in(FrontEnd::command); }}) ==
                layout)
        << xml;
    for (int damage = 0; damage < 5; ++damage) {
      xml[random() % xml.size()] = "<>/\"&= 0"[random() % 8];
      try {
        parseLayout(xml, "test");
      } catch (const InputError& error) {
        ASSERT_TRUE(std::string_view(error.what()).starts_with("test:")) << error.what();
      }
    }
  }
}

}  // namespace
}  // namespace trimpot::surface
