#include "base/text.h"

#include <gtest/gtest.h>

#include <cmath>

#include "base/accents.h"
#include "base/quantity.h"
#include "model/tempo_map.h"

namespace trimpot {
namespace {

TEST(Text, FoldsCaseSpacesAndMinus) {
  EXPECT_EQ(fold("\u00a0 Höhe\u202f\u2212 DB "), "höhe - db");
  EXPECT_EQ(trim("\u00a0 a b\t"), "a b");
  EXPECT_EQ(validUtf8("90\xb0 é"), "90° é");
  EXPECT_EQ(printable("a\x1b[2Jb"), "a [2Jb");
}

TEST(Text, FoldsTheCaseOfEveryScript) {
  EXPECT_EQ(fold("ŁÓDŹ ČAS ЁЖ"), "łódź čas ёж");
  EXPECT_EQ(fold("ΉΧΟΣ"), fold("ήχος"));
  EXPECT_EQ(fold("\u03bcs \u00b5s"), "\u00b5s \u00b5s");
  EXPECT_EQ(fold("MA\u1e9eE"), "maße");
  EXPECT_EQ(fold("H\xd6HE"), "höhe");
}

TEST(Text, CountsColumns) {
  EXPECT_EQ(displayWidth("Gain … 3°"), 9U);
  EXPECT_EQ(displayWidth("音量🎹"), 6U);
  EXPECT_EQ(displayWidth("e\u0301\u200b\u05d0\u05b8"), 2U);
}

TEST(Text, JoinsAndDropsAccents) {
  EXPECT_EQ(withAccentsJoined("Dvor\u030ca\u0301k \u30ab\u3099"), "Dvo\u0159\u00e1k \u30ac");
  EXPECT_EQ(withAccentsJoined("90\xb0"), "90°");
  EXPECT_EQ(withAccentsJoined(""), "");
  EXPECT_EQ(withoutAccents(U'ệ'), U'e');
  EXPECT_EQ(withoutAccents(U'≠'), U'≠');
}

TEST(Text, SuggestsTheNearestNames) {
  const std::vector<std::string> names{"Attack", "Threshold", "Low Gain", "High Gain"};
  EXPECT_EQ(closest("Treshold", names), std::vector<std::string>{"Threshold"});
  EXPECT_EQ(quotedList(closest("gain", names)), R"("Low Gain" or "High Gain")");
  EXPECT_TRUE(closest("Cutoff", names).empty());
}

TEST(Quantity, ReadsNumberAndUnitInAnyHabit) {
  struct Case {
    const char* text;
    double number, lastDigit;
    const char* unit;
  };
  for (const auto& c :
       {Case{"-6 dB", -6, 1, "db"}, Case{"\u22126,5\u00a0dB", -6.5, 0.1, "db"}, Case{"1.2kHz", 1.2, 0.1, "khz"},
        Case{"+.50", 0.5, 0.01, ""}, Case{"1e-3 s", 1e-3, 1e-3, "s"}, Case{"12,000.5 Hz", 12000.5, 0.1, "hz"},
        Case{"1.000.000", 1e6, 1, ""}, Case{"20 000 Hz", 20000, 1, "hz"}, Case{"4:1", 4, 1, ":1"}}) {
    const auto read = parseQuantity(c.text);
    ASSERT_TRUE(read) << c.text;
    EXPECT_DOUBLE_EQ(read->number, c.number) << c.text;
    EXPECT_DOUBLE_EQ(read->lastDigit, c.lastDigit) << c.text;
    EXPECT_EQ(read->unit, c.unit) << c.text;
  }
  EXPECT_EQ(parseQuantity("-inf dB")->number, -INFINITY);
  for (const auto* text : {"", "Saw", "nan", "-", ".", "1.2.3", "Infra"}) EXPECT_FALSE(parseQuantity(text)) << text;
}

TEST(TempoMap, FollowsTempoAndSignature) {
  TempoMap map;
  map.setTempo(4, 60);
  map.setSignature(8, 3, 4);
  EXPECT_DOUBLE_EQ(map.secondsAt(6), 4);
  const auto late = map.at(10);
  EXPECT_DOUBLE_EQ(late.beats, 12);
  EXPECT_DOUBLE_EQ(late.barStart, 11);
  EXPECT_EQ(late.bar, 3);
  EXPECT_EQ(map.changes(), (std::vector<double>{2, 6}));
}

}  // namespace
}  // namespace trimpot
