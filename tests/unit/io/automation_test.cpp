#include <rapidcheck.h>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/automation/automation_file.h"
#include "io/csv_writer.h"
#include "io/input_file.h"
#include "support.h"

namespace trimpot {
namespace {

using namespace std::string_literals;

// "Gain: 0=-6 2.5=0~2 | Pan mod key 60: ...", with numbers as they will be understood.
std::string read(std::string_view bytes) {
  std::string text;
  for (const auto& lane : parseAutomation(bytes, "a.csv")) {
    text += (text.empty() ? "" : " | ") + lane.parameter + (lane.mode == WrittenLane::Mode::value ? "" : " mod");
    const auto& voice = lane.voice;
    if (!voice.isGlobal()) text += fmt::format(" {}/{}/{}/{}", voice.port, voice.channel, voice.key, voice.note);
    text += ':';
    for (const auto& point : lane.points) {
      const auto quantity = parseQuantity(point.value);
      text += fmt::format(" {}{}={}", point.time.amount, std::array{"", "smp", "beats"}[int(point.time.unit)],
                          quantity ? formatNumber(quantity->number) + quantity->unit : point.value);
      if (point.shape != Shape::linear) text += fmt::format("~{}", int(point.shape));
    }
  }
  return text;
}

template <class Text>
std::string bytesOf(const Text& text, bool bigEndian) {
  std::string bytes;
  for (const auto unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i) bytes += char(unit >> 8 * (bigEndian ? sizeof unit - 1 - i : i));
  }
  return bytes;
}

TEST(InputFile, NamesWhyAFileCannotBeRead) {
  const TemporaryFile file("ten.txt", "0123456789");
  EXPECT_EQ(readWholeFile(file.path, 10, "a list"), "0123456789");
  EXPECT_TRUE(refuses([&] { readWholeFile(file.path, 9, "a list"); }, "a list may be up to"));
  EXPECT_TRUE(refuses([&] { readAutomation(file.path + "x"); }, "no such file"));
  EXPECT_TRUE(refuses([] { readAutomation("/"); }, "folder"));
  EXPECT_TRUE(refuses([] { readAutomation("/dev/zero"); }, "device"));
}

TEST(InputFile, HoldsAPipeToTheLimit) {
  for (const std::size_t most : {4, 3}) {
    std::array<int, 2> ends{};
    ASSERT_EQ(::pipe(ends.data()), 0);
    const Descriptor out(ends[0]);
    OutputFile(Descriptor(ends[1]), "pipe").write("four");
    EXPECT_EQ(isRefused([&] { EXPECT_EQ(readWholeFile(fmt::format("/dev/fd/{}", ends[0]), most, ""), "four"); }),
              most == 3);
  }
}

TEST(InputFile, DecodesEveryEncodingAndLineEnd) {
  const std::string wanted = "time,Höhe €\n0,𝄞\n";
  for (const bool big : {false, true}) {
    for (const std::size_t skip : {0, 1}) {
      EXPECT_EQ(decodeText(bytesOf(u"\ufefftime,Höhe €\r\n0,𝄞\r\n"s.substr(skip), big), ""), wanted);
      EXPECT_EQ(decodeText(bytesOf(U"\ufefftime,Höhe €\r0,𝄞\r"s.substr(skip), big), ""), wanted);
    }
  }
  EXPECT_EQ(decodeText("\ufefftime,H\xf6he \x80\r\r\n0,𝄞\n\x1a", ""), wanted);
  EXPECT_TRUE(refuses([] { decodeText("\xff\xfe\x00\xd8x\0"s, "a"); }, "a: this is not text"));
  EXPECT_TRUE(refuses([] { decodeText("PK\3\4", "a"); }, "Save the sheet as CSV"));
}

TEST(Automation, ReadsTimesInEveryUnit) {
  EXPECT_EQ(parseTime("2,5"), Time{2.5});
  EXPECT_EQ(parseTime("9\u00a0MS"), Time{0.009});
  EXPECT_EQ(parseTime("1e-3s"), Time{0.001});
  EXPECT_EQ(parseTime("1:02.5"), Time{62.5});
  EXPECT_EQ(parseTime("1:00:02"), Time{3602});
  EXPECT_EQ(parseTime("168000smp"), (Time{168000, Time::Unit::samples}));
  EXPECT_EQ(parseTime("8 beats"), (Time{8, Time::Unit::beats}));
  for (const auto* text : {"", "nan", "inf", "1e999", "-1", "1:60", "1:-2", "-0:05", "1:2:3:4", "2 bars", "2e6"}) {
    EXPECT_TRUE(isRefused([&] { parseTime(text); })) << text;
  }
  EXPECT_EQ(parseShape(" EXP "), Shape::exp);
}

TEST(Automation, ReadsShortRowsAndKeepsTheirLines) {
  const auto* file =
      "time,parameter,value,curve\n0,Threshold,0 dB\n2.5,threshold,-30 dB,smooth\n\n3s,Mode,Saw\n"
      "168000smp,Threshold,norm:0.5,step";
  EXPECT_EQ(read(file), "Threshold: 0=0db 2.5=-30db~2 168000smp=norm:0.5~1 | Mode: 3=Saw");
  const auto lanes = parseAutomation(file, "a.csv");
  EXPECT_EQ(lanes[1].points[0].line, 5);
  EXPECT_EQ(lanes[1].source, "a.csv");
}

TEST(Automation, ReadsFilesAsPeopleSaveThem) {
  for (const auto* file : {
           "time,Gain\n0,-6.5\n2.5,1200\n",
           "0,Gain,-6.5\n2.5,Gain,1200",
           "sep=;\r\nTime;Parameter;Value\r\n0;Gain;\u22126,5\r\n2,5;Gain;1\u00a0200\r\n;;\r\n",
           "VALUE\tparameter\tTime (ms)\n-6.5\tGain\t0\n1200\tGain\t2.5 s\n",
           "My \"sweep, take 2\n\n# it's \"new\ntime_ms , Gain\n\n 0 , -6.5 \n// more\n2500,1200\n",
           "[Export]\n\"time\",\"Gain\"\n\"0\",\"-6,5\"\n\"2,5\",\"1200\"\n",
           ",time,parameter,value\n0,0,Gain,-6.5\n1,2.5,Gain,1200\n2,,,\n",
           "#,Time [s],Gain,Comment\n1,0,-6.5,\"two\nlines\"\n2,2.5,1200,3 dB louder\n",
           "# time (ms),Gain\n0.0e+00,-6.5e+00\n2.5e+03,1.2e+03\n",
           "time,Gain\n0,-6.5,\n2.5,1200,\ntime,Gain\n",
           "seconds|Gain\n0|'-6.5\n0:02.5|1,200.0\n",
           R"({"Gain": [[0, -6.5]], /* more */ "gain": [["2500 ms", "1200", null]]})",
       }) {
    EXPECT_EQ(read(file), "Gain: 0=-6.5 2.5=1200") << file;
  }
  EXPECT_EQ(read("time,parameter,value\n"), "");
  EXPECT_EQ(read("time,parameter,Value (kHz),unit\n0,A,1\n1,A,2,Hz\n2,A,3 Hz\n3,A,Saw"), "A: 0=1khz 1=2hz 2=3hz 3=Saw");
  EXPECT_EQ(read("time;A\n1,000;1,250"), "A: 1=1.25");
  EXPECT_EQ(read("time;A\n1.000;0.5"), "A: 1=0.5");
}

TEST(Automation, TellsParametersFromColumnsOfTheSameName) {
  EXPECT_EQ(read("beats,Time,Index,Gain (dB)\n1,20 ms,,3\n2,,4"),
            "Time: 1beats=20ms | Gain (dB): 1beats=3 | Index: 2beats=4");
  EXPECT_EQ(read("0,Time,250 ms"), "Time: 0=250ms");
  EXPECT_EQ(read("time,A,Mode,Curve,Key\n0,1,Saw,0.5,3"), "A: 0=1 | Mode: 0=Saw | Curve: 0=0.5 | Key: 0=3");
  EXPECT_EQ(read("time,A,Mode,Curve,key\n0,1\n1,2,mod,step,60"), "A: 0=1 | A mod -1/-1/60/-1: 1=2~1");
}

TEST(Automation, AddressesVoices) {
  const auto* wanted = "A mod 0/15/127/3: 0=1 2=3 | A: 1=on";
  EXPECT_EQ(
      read("time,parameter,value,mode,port,channel,key,note\n0,A,1,mod,0,16,127,3\n1,A,on\n2,A,3,MOD,0,16.0,127,3"),
      wanted);
  const auto* json = R"({"A": [{"points": [[0, 1],
                                           [2, 3]], "mode": "mod", "port": 0, "channel": 16, "key": "127", "note": 3},
                               [1, true]]})";
  EXPECT_EQ(read(json), wanted);
  EXPECT_EQ(parseAutomation(json, "")[0].points[1].line, 2);
  EXPECT_EQ(read(R"({"Z": {"key": 1, "points": [[0, 1.250, "exp"]]}, "A": [[0, 2]]})"),
            "Z -1/-1/1/-1: 0=1.25~4 | A: 0=2");
}

TEST(Automation, RefusesWhatItCouldMisread) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {" \n", "a.csv: the file is empty"},
      {"Zeit (ms),Name,Wert\n0,A,1", "a.csv:1: \"Zeit (ms),Name,Wert\" is not a header"},
      {"Time (frames),A\n0,1", "is not a header"},
      {"0,1,2\n", "is not a header"},
      {R"({"A": [[0, "1\u0000 dB"]]})", "holds a null character"},
      {"# time,A\nsoon,1\n2,3", "a.csv:2: \"soon\" is not a time"},
      {"time,parameter\n0,A", "no \"value\" column"},
      {"time,parameter,value,chanel\n", "a.csv:1: \"chanel\" is not a column"},
      {"time,parameter,value,Value\n", "there twice"},
      {"time,A,a\n0,1,2", "there twice"},
      {"time,parameter,value\n0,A,-6,5 dB", "a.csv:2: \"5 dB\" is in column 4, which has no heading. If \"-6,5 dB\""},
      {"time,parameter,value\n2,5,A,1", "If \"2,5\" is one number"},
      {"time,parameter,value,curve\n2,5,A,1", "If \"2,5\" is one number"},
      {"time,parameter,value,curve\n0,A,0,5", "If \"0,5\" is one number"},
      {"time,parameter,value,comment\n0,A,0,5", "If \"0,5\" is one number"},
      {"time,A,B\n0,1,5,\n1,2,3", "a.csv:2: the row has more cells"},
      {"time,A\n0.5,\"1,000 Hz\"", "a.csv:2: the mark in 1,000"},
      {"time\tA\n1,500\t2", "Write 1500 for the one, or 1,5000"},
      {"time;A\n0,5;1\n1;-1.000", "a.csv:3: the mark in 1.000"},
      {"time;A\n0;1.000", "the mark in 1.000"},
      {"time,A\n0,1\n#REF!,2", "a.csv:3: \"#REF!\" is not a time"},
      {"parameter,time,value\n#1 Gain,0,1", "may be a comment or a parameter"},
      {"time (beats),A\n1:02,1", "clock time"},
      {"time,A\n,1", "the time is missing"},
      {"time,parameter,value\n0,,1", "name is missing"},
      {"time,parameter,value\n0,A", "value is missing"},
      {"time,parameter,value,curve\n0,A,1,smoth", "\"smoth\" is not a curve"},
      {"time,parameter,value,channel\n0,A,1,0", "from 1 to 16"},
      {"time,parameter,value,key\n0,A,1,128", "from 0 to 127"},
      {"time,parameter,value,mode\n0,A,1,add", "is not a mode"},
      {"time,A\n0,\"1\n1,2\n", "a.csv:2: a quote opens"},
      {"time,A\n0,\"1\"2", "after its closing quote"},
      {"time,A\n0," + std::string(limits::textBytes + 1, '1'), "up to 1024 bytes"},
      {"time,A\n0" + std::string(limits::columns, ','), "up to 20000 cells"},
      {"{\"A\": [[0, 1],\n]}", "a.csv:2: this is not valid JSON"},
      {"{\"A\": [[0, 1]]} x", "not valid JSON"},
      {"{\"A\": [[0, 1e999]]}", "too large"},
      {"{\"A\": [\n[0]]}", "a.csv:2: a point is"},
      {"{\"A\": [[0, 1, \"step\", 2]]}", "a point is"},
      {"{\"A\": [[0, \"1,000\"]]}", "the mark in 1,000"},
      {"{\"A\": [3]}", "list of points"},
      {"[[0, 1]]", "list of points"},
      {"{\"A\": {\"key\": 1}}", "no \"points\""},
      {"{\"A\": {\"keys\": 1}}", "not a key of a lane"},
      {"{\"A\": " + std::string(1'000'000, '['), "a point is"},
  };
  for (const auto& one : cases) EXPECT_TRUE(refuses([&] { read(one.first); }, one.second)) << one.first.substr(0, 80);
}

TEST(Automation, GivesInlineLanesNoPlace) {
  EXPECT_EQ(parseInlineLanes(R"({"A": [[0, 1]]})").at(0).points.at(0).line, 0);
  try {
    parseInlineLanes(R"({"A": [[0]]})");
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_TRUE(diagnosticOf(error).places.empty());
  }
}

TEST(Automation, RefusesTooManyLanes) {
  std::string file = "time,parameter,value,note\n";
  for (std::size_t note = 0; note <= limits::lanes; ++note) file += fmt::format("0,A,1,{}\n", note);
  EXPECT_TRUE(refuses([&] { read(file); }, "a.csv:100002: a file may hold up to 100000 lanes"));
}

TEST(CsvRow, MakesFormulasText) {
  EXPECT_EQ(csvRow({"", "-6.5", "-6 dB", "=1+1", "@a", "-1-1", "a,\"b\""}),
            ",-6.5,'-6 dB,'=1+1,'@a,'-1-1,\"a,\"\"b\"\"\"\n");
}

TEST(CsvRow, IsReadBack) {
  const auto texts = rc::gen::container<std::string>(rc::gen::elementOf("ab'=+-@#/\",;\t\n "s));
  EXPECT_TRUE(rc::check([&] {
    const auto name = *texts, value = *texts;
    RC_PRE(!trim(name).empty() && !trim(value).empty());
    const auto lanes = parseAutomation(csvRow({"parameter", "time", "value"}) + csvRow({name, "1", value}), "");
    RC_ASSERT(lanes.size() == 1U);
    RC_ASSERT(lanes[0].parameter == std::string(trim(name)));
    RC_ASSERT(lanes[0].points.at(0).value == std::string(trim(value)));
  }));
}

TEST(Automation, GivesSoundPointsOrAnErrorForAnyText) {
  const std::vector<std::string> starts{"", "time,parameter,value,curve,key\n", "time;A;mode\n", "{\"A\": [["};
  const std::vector<std::string> pieces{",", ",", ";", "\n", "\"", "0", "1", "-",
                                        ".", ":", "A", "#",  "]",  "[", "}", "\xff"};
  EXPECT_TRUE(rc::check([&] {
    auto file = *rc::gen::elementOf(starts);
    for (const auto& piece : *rc::gen::container<std::vector<std::string>>(rc::gen::elementOf(pieces))) {
      file += piece;
      std::vector<WrittenLane> lanes;
      if (isRefused([&] { lanes = parseAutomation(file, "a"); })) continue;
      for (const auto& lane : lanes) {
        for (const auto& point : lane.points)
          RC_ASSERT(point.time.amount >= 0 && !point.value.empty() && point.line > 0);
      }
    }
  }));
}

}  // namespace
}  // namespace trimpot
