// Curves as other tools write them.
#include <rapidcheck.h>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "io/automation/automation_file.h"
#include "support.h"

namespace trimpot {
namespace {

// "Gain: 0=-6 2.5=0db", then " !" for each warning. With no parameter, the file is read as a whole.
std::string pointsIn(std::string_view bytes, const std::string& parameter = "") {
  std::string text, warnings;
  const Warn warn = [&](const auto&) { warnings += " !"; };
  for (const auto& lane :
       parameter.empty() ? parseAutomation(bytes, "a", warn) : parseCurve(parameter, bytes, "a", warn)) {
    text += (text.empty() ? "" : " | ") + lane.parameter + ':';
    for (const auto& point : lane.points) {
      const auto quantity = parseQuantity(point.value);
      text += fmt::format(" {}{}={}{}", point.time.amount, point.time.unit == Time::Unit::samples ? "smp" : "",
                          quantity ? formatNumber(quantity->number) + quantity->unit : point.value,
                          point.shape == Shape::linear ? "" : "~");
    }
  }
  return text + warnings;
}

using Files = std::vector<std::pair<std::string, std::string>>;

TEST(Curves, TakeSpacesGapsAndARowOfUnits) {
  for (const auto* file : {
           "# time Gain\n0.0e+00 -6.0e+00\n1.0e+00 nan\n2.5e+00 -3.0e+01\n",
           "# time,Gain\n0 -6\n2.5 -30\n",
           "# time Gain\n0,-6\n2.5,-30\n",
           "# time Gain\n0\t-6\n2.5\t-30\n",
           "Take 2\n  time   Gain\n  0,0    -6,0\n  1  --undefined--\n  2,5   -30  \n",
           "time (ms) \"Gain\"\n0 -6 # start\n2500 -30\n",
           "time in ms Gain\n0 -6\n2500 -30\n",
           "\"time\",\"Gain\"\n0,-6\n1,NA\n2,#N/A\nNaN,NaN\n2.5,-30\n",
           "time,parameter,value\n0,Gain,-6\n1,Gain,-nan\n2.5,Gain,-30\n",
           "time parameter value curve\n0 Gain -6\n2.5 Gain -30 linear\n",
           "0 Gain -6\n2.5 Gain -30\n",
           "time;Gain\n[ms];-\n0;-6\n2500;-30\n",
           R"({"Gain": [[0, -6], [1, null], [2, NaN], [2.5, -30]]})",
       }) {
    EXPECT_EQ(pointsIn(file), "Gain: 0=-6 2.5=-30") << file;
    EXPECT_EQ(pointsIn(file, "Gain"), "Gain: 0=-6 2.5=-30") << file;
  }
  for (const auto* file : {"time,A\nms,dB\n20,1", "time,A\n\n(ms),(dB)\n20,1", "# time A\n# ms dB\n20 1",
                           "# time,A\n# ms,dB\n20,1", "time A\nms dB\n20 1", "time (ms),A\n,dB\n20,1",
                           "time_ms A\n20 1 dB", "time,parameter,value\nms,,dB\n20,A,1"}) {
    EXPECT_EQ(pointsIn(file), "A: 0.02=1db") << file;
    EXPECT_EQ(pointsIn(file, "B"), "B: 0.02=1db") << file;
  }
  EXPECT_EQ(pointsIn("time,A,B\ns,norm,0-1\n0,0.5,1"), "A: 0=norm:0.5 | B: 0=norm:1");
  EXPECT_EQ(pointsIn("# time Output Gain\n0 1"), "Output Gain: 0=1");
  EXPECT_EQ(pointsIn("time,A,B\n0,None,nan"), "A: 0=None !");
  EXPECT_EQ(pointsIn("Time sweep\n2 takes\ntime,A\n0,1"), "A: 0=1");
}

TEST(Curves, FindTheOneCurveOfAFile) {
  const std::string tier = "File type = \"ooTextFile\"\nObject class = \"PitchTier\"\n\n";
  for (const auto& [file, wanted] : Files{
           {"0.000000000000000000e+00 4.400000000000000000e+02\n5.0e-01 nan\n1 220\n", "0=440 1=220"},
           {"# made by a script\n0,440\n1,220", "0=440 1=220"},
           {"sep=;\nTake 2;;\n0;440;\n1;220;", "0=440 1=220"},
           {"0, 440\n1, 220", "0=440 1=220"},
           {"0;0,5\n1,5;2", "0=0.5 1.5=2"},
           {"0 -6 dB\n1 2 dB", "0=-6db 1=2db"},
           {"0,-6 dB\n1,Saw", "0=-6db 1=Saw"},
           {"0,1\n1,2,step", "0=1 1=2~"},
           {"0 440 0.9\n1 220 0.8", "0=440 1=220 !"},
           {"[[0, 440], [1, 220]]", "0=440 1=220"},
           {"time,frequency,confidence\n0.000,440.125,0.9\n0.010,220,1", "0=440.125 0.01=220"},
           {"time,B,A,C\n0,1,2,3", "0=2"},
           {"time,B,a (dB)\n0,1,2", "0=2db"},
           {"time,value,unit\n0,1,kHz", "0=1khz"},
           {"time,norm\n0,1", "0=norm:1"},
           {"time,normalised gain\n0,1", "0=norm:1"},
           {"time,levelDb\n0,1", "0=1db"},
           {"time,parameter,value\n0,A,1\n0,B,2\n1,A (dB),3", "0=1 | A: 1=3db"},
           {R"({"f0_hz": [[0, 1]]})", "0=1hz"},
           {"Time_s   F0_Hz\n0.010000   --undefined--\n0.020000   120.500000\n", "0.02=120.5hz"},
           {tier + "xmin = 0 \nxmax = 2 \npoints: size = 2 \npoints [1]:\n    number = 0.5 \n    value = 120 \n"
                   "points [2]:\n    number = 1 \n    value = 90 \n",
            "0=120hz 0.5=120hz 1=90hz"},
           {tier + "0\n2\n1\n0\n120\n", "0=120hz"},
           {"\"ooTextFile\"\n\"IntensityTier\"\n0 2 2\n0\t60\n1\t70\n", "0=60db 1=70db"},
           {"TIME,VALUE,LABEL\n0.000000000,440,\n1.000000000,220,2", "0=440 1=220"},
           {"TIME,VALUE,DURATION,LEVEL,LABEL\n0,440,1,0.8,a", "0=440"},
           {"0.000000000,440,\n1.000000000,220,\"\"", "0=440 1=220"},
           {"0.000000000,nan,intro\n1.000000000,220,verse", "1=220 !"},
           {"0.000000000\t440\t1\n1.000000000\t220\t2", "0=440 1=220 !"},
           {"0.000000\t440.000000\t0.900000\n", "0=440 !"},
           {"0.000000\t0.000000\t-6 dB\n\\\t100.0\t200.0\n1.000000\t1.000000\tSaw\n", "0=-6db 1=Saw"},
           {"0.000000\t1.000000\t3\n1.000000\t2.000000\t4\n", "0=3 1=3 1=4 2=4"},
       }) {
    EXPECT_EQ(pointsIn(file, "A"), "A: " + wanted) << file;
  }
  EXPECT_EQ(pointsIn("time,Gain (L),Gain (R)\n0,1,2", "Gain (R)"), "Gain (R): 0=2");
}

TEST(Curves, ReadPlugalyzersJson) {
  EXPECT_EQ(
      pointsIn(R"({"Power": "On", "Cut": 0.2, "Mix": {"4800": "50%", "2s": 1}, "Pan": {"0%": "12", "1s": "-12"}})"),
      "Power: 0=On | Cut: 0=norm:0.2 | Mix: 0=50% 4800smp=50% 2=norm:1 | Pan: 0=12 1=-12");
  EXPECT_EQ(parseCurve("A", R"({"A": {"0": 0, "25%": 1}})", "a", {}, 8.0).at(0).points.at(1).time, Time{2});
  EXPECT_TRUE(refuses([] { pointsIn(R"({"A": {"25%": 1}})"); }, "not known here"));
  EXPECT_EQ(pointsIn(R"({"Cut": 0.2})"), "Cut: 0=norm:0.2 !");
  EXPECT_TRUE(refuses([] { parseInlineLanes(R"({"Cut": 0.2})"); }, "list of points"));
}

TEST(Curves, RefuseWhatTheyCouldMisread) {
  std::string numbers;
  for (int i = 0; i < 2 * limits::linesAboveHeader; ++i) numbers += fmt::format("{} 1\n", i);
  for (const auto& [file, wanted] : Files{
           {numbers, "a:1: \"0 1\" is not a header, so the file names no parameter"},
           {"# notes\n0,1\n1,2\n", "a:2: \"0,1\" is not a header"},
           {"one\ntwo\nthree\n", "a:1: \"one\" is not a header"},
           {"1\n2\n3\n", "a:1: there are values here but no times"},
           {"time A B\n0 1 2\n1 2\n", "a:3: the row has fewer cells"},
           {"time (s),A\nms,dB\n0,1", "Take one unit out"},
           {"time,A (norm)\ns,dB\n0,1", "Take one unit out"},
           {"\"ooTextFile\"\n\"PitchTier\"\n0 1 0\n", "names no parameter"},
           {R"({"A": 8})", "Write \"8\" in quotes"},
           {R"({"A": {"2.5": 1}})", "Write \"2.5s\" for seconds"},
           {R"({"A": {"44100": 0, "1s": 1}})", "Add a point at 0"},
           {R"({"A": 1, "B": [[0, 1]]})", "cannot stand beside"},
           {R"({"A": {"0": [1]}})", "a keyframe takes"},
           {"{\"A\": [[0, 1]\n\n\tx", "near \"1] x\""},
           {"{\"A\": [[0, \"1\n]]}", "holds a line end"},
       }) {
    EXPECT_TRUE(refuses([&, &bytes = file] { pointsIn(bytes); }, wanted)) << file.substr(0, 80);
  }
  for (const auto& [file, wanted] : Files{
           {"Zeit,Wert\n0,1", "a:1: \"Zeit,Wert\" is not a header"},
           {"# Zeit (ms), Wert\n0,1", "a:1: \"# Zeit (ms), Wert\" is not a header"},
           {"Time_s F1_Hz F2_Hz\n0 1 2", "could be \"F1_Hz\" or \"F2_Hz\""},
           {"0 1 2 3 4 5 6 7\n1 1 1 1 1 1 1 1", "a row for each point"},
           {"time,level (dB)\n0,1", "Take one unit out"},
           {"0 nan\n", "there is no point"},
           {"0.000000\t2.000000\t3\n1.000000\t3.000000\t4\n", "a:2: this label overlaps"},
           {"0.000000\t1.000000\t\n", "have no text"},
           {"\"ooTextFile\"\n\"TextGrid\"\n", "is not a curve of points"},
           {"\"ooTextFile\"\n\"RealTier\"\n0 1 2\n0 1\n", "should have 2 points, but has 1"},
           {"\"ooTextFile\"\n\"RealTier\"\n0 1 1\n0 " + std::string(limits::textBytes + 1, '1'), "up to 1024 bytes"},
           {"2e6 1", "past the limit"},
       }) {
    EXPECT_TRUE(refuses([&, &bytes = file] { pointsIn(bytes, "A (norm)"); }, wanted)) << file.substr(0, 80);
  }
}

TEST(Curves, KeepEveryNumberWhateverSeparatesThem) {
  const std::vector<std::string> separators{" ", "   ", "\t", ",", ", ", ";"}, gaps{"nan", "NA", "--undefined--"};
  EXPECT_TRUE(rc::check([&] {
    const auto separator = *rc::gen::elementOf(separators);
    std::string file = *rc::gen::arbitrary<bool>() ? "" : "# time" + *rc::gen::elementOf(separators) + "level\n";
    std::string wanted = "A:";
    const int rows = *rc::gen::inRange(1, 9);
    for (int row = 0; row < rows; ++row) {
      const double time = row / 4.0, value = *rc::gen::inRange(-4000, 4000) / 4.0;
      if (*rc::gen::arbitrary<bool>()) file += fmt::format("{}{}{}\n", time, separator, *rc::gen::elementOf(gaps));
      file += fmt::format(fmt::runtime(*rc::gen::arbitrary<bool>() ? "{:.18e}{}{:.18e}\n" : "{:.2f}{}{:.2f}\n"), time,
                          separator, value);
      wanted += fmt::format(" {}={}", time, value);
    }
    RC_LOG(file);
    RC_ASSERT(pointsIn(file, "A") == wanted);
  }));
}

TEST(Curves, GiveSoundPointsOrAnErrorForAnyText) {
  const std::vector<std::string> starts{"",           "# time ",     "time A\n",
                                        "0.000000\t", "{\"A\": {\"", "\"ooTextFile\"\n\"PitchTier\"\n0 1 "};
  const std::vector<std::string> pieces{" ",  " ",  "\t", ",", "\n", "\n", "0",  "1", "2",   "NaN", "ms",
                                        "dB", "in", "(",  ")", "#",  "\"", "\\", "%", "\":", "}"};
  EXPECT_TRUE(rc::check([&] {
    auto file = *rc::gen::elementOf(starts);
    for (const auto& piece :
         *rc::gen::resize(24, rc::gen::container<std::vector<std::string>>(rc::gen::elementOf(pieces)))) {
      file += piece;
      std::vector<WrittenLane> lanes;
      if (isRefused([&] { lanes = parseCurve("A", file, "a", {}, 1.0); })) continue;
      RC_ASSERT(lanes.size() == 1U && lanes[0].parameter == "A");
      for (const auto& point : lanes[0].points)
        RC_ASSERT(point.time.amount >= 0 && !point.value.empty() && point.line > 0);
    }
  }));
}

}  // namespace
}  // namespace trimpot
