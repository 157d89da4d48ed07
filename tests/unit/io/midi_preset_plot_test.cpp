#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>

#include "formats/preset_file.h"
#include "interchange/presets/preset_reader.h"
#include "io/midi/midi_file.h"
#include "report/plot.h"
#include "report/plot_path.h"
#include "support.h"

namespace trimpot {
namespace {

using namespace std::string_literals;

std::string hex(std::string_view digits) {
  std::string bytes;
  for (std::size_t at = 0; (at = digits.find_first_not_of(' ', at)) != std::string_view::npos; at += 2) {
    bytes += char(std::stoi(std::string(digits.substr(at, 2)), nullptr, 16));
  }
  return bytes;
}

// With the default division, a beat is 0x60 ticks.
std::string midiFile(int type, std::initializer_list<std::string_view> tracks, int division = 0x60) {
  auto bytes = "MThd" + hex(fmt::format("00000006 {:04x} {:04x} {:04x}", type, tracks.size(), division));
  for (const auto track : tracks) {
    const auto events = hex(track) + hex("00 ff2f00");
    bytes += "MTrk" + hex(fmt::format("{:08x}", events.size())) + events;
  }
  return bytes;
}

// "0:903c40 0.5:803c40", and any warning.
std::string played(std::string_view bytes, double bpm = 120, const MidiFilter& filter = {}) {
  Warnings warnings;
  std::string text;
  for (const auto& message : parseMidi(bytes, "a.mid", bpm, warnings.sink(), filter).messages) {
    text += fmt::format("{}{:.6g}:", text.empty() ? "" : " ", message.seconds);
    for (const int byte : message.sysex.empty() ? std::span<const std::uint8_t>(message.bytes) : message.sysex) {
      text += fmt::format("{:02x}", byte);
    }
  }
  return text + (warnings.has("a.mid is damaged") ? " damaged" : warnings.text);
}

TEST(Midi, MergesTracksAlongTheTempoMap) {
  const auto file = midiFile(
      1, {"8140 ff5103 03d090  00 b04001", "00 903c40  60 ff5103 07a120  00 ff5804 03021808  60 3c00  60 c105"});
  EXPECT_EQ(played(file, 60), "0:903c40 1.5:b04001 1.5:903c00 1.75:c10500");
  const auto sequence = parseMidi(file, "", 60, {});
  EXPECT_EQ(sequence.seconds, 1.75);
  EXPECT_EQ(sequence.tempo.at(0.9).numerator, 4);
  EXPECT_EQ(sequence.tempo.at(1.6).numerator, 3);
  EXPECT_EQ(sequence.tempo.at(1.6).bpm, 240);
}

TEST(Midi, PlaysSequencesInTurnEachAtItsOwnTempo) {
  EXPECT_EQ(played(midiFile(2, {"00 ff5103 0f4240  60 c001", "60 c002"})), "1:c00100 1.5:c00200");
}

TEST(Midi, KeepsSmpteTimeWhateverTheTempo) {
  const auto file = midiFile(0, {"8768 ff5103 0f4240  8768 c001"}, 0xe728);
  EXPECT_EQ(played(file), "2:c00100");
  EXPECT_EQ(parseMidi(file, "", 120, {}).tempo.at(2).beats, 3);
  EXPECT_EQ(played(midiFile(0, {"1e c001"}, 0xe301)), "1.001:c00100");
}

TEST(Midi, JoinsSystemExclusivePacketsAndOpensEscapes) {
  EXPECT_EQ(played(midiFile(0, {"00 b00102  00 f002 7e01  60 f702 02f7  00 0304  00 f707 f8 c009 f07df7 fa"})),
            "0:b00102 0:f07e0102f7 0.5:b00304 0.5:c00900 0.5:f07df7");
  EXPECT_EQ(played(midiFile(0, {"00 f001 7e"})), "0:f07ef7 damaged");
}

TEST(Midi, ReleasesHeldNotesAtTheEnd) {
  EXPECT_EQ(played(midiFile(1, {"00 823c00  00 923c01  00 3c00  00 3c02", "60 ff0100"})),
            "0:823c00 0:923c01 0:923c00 0:923c02 0.5:823c40");
}

TEST(Midi, EndsAKeyThatIsStruckTwiceWithItsNextNoteOff) {
  const auto text = played(midiFile(0, {"00 903c40  60 3c41  60 3c00  60 3c42  60 3c00"}));
  EXPECT_TRUE(text.starts_with("0:903c40 0.5:903c41 1:903c00 1:903c00 1.5:903c42 2:903c00a.mid: 1 note is")) << text;
  EXPECT_EQ(played(midiFile(0, {"00 903c40  60 3c41  60 3c00  60 3c00"})), "0:903c40 0.5:903c41 1:903c00 1.5:903c00");
}

TEST(Midi, LiftsPedalsAtTheEnd) {
  EXPECT_EQ(played(midiFile(0, {"00 b1407f  00 4240  00 4200  60 ff0100"})), "0:b1407f 0:b14240 0:b14200 0.5:b14000");
}

TEST(Midi, PlaysTheChosenPartAtTheWholeFilesTempo) {
  const auto file = midiFile(
      1, {"00 ff5103 0f4240", "00 ff0304 4c656164  60 c001  00 b00701  00 0a02", "60 e90040  00 d905  00 f002 7df7"});
  const auto part = [&](const MidiFilter& filter) { return played(file, 120, filter); };
  EXPECT_EQ(part({.tracks = {"lead"}}), "1:c00100 1:b00701 1:b00a02");
  EXPECT_EQ(part({.tracks = {"3"}}), "1:e90040 1:d90500 1:f07df7");
  EXPECT_EQ(part({.channels = {10}}), part({.tracks = {"3"}}));
  EXPECT_EQ(part({.ignored = {"program, CC7", "bend,pressure,sysex"}}), "1:b00a02");
  EXPECT_EQ(part({.tracks = {"2"}, .ignored = {"cc"}}), "1:c00100");
  EXPECT_NE(part({.channels = {2}}).find("nothing on channel 2. It uses channels 1, 10"), std::string::npos);
  EXPECT_TRUE(refuses([&] { part({.tracks = {"Bass"}}); }, "2 \"Lead\", 3"));
  EXPECT_TRUE(refuses([&] { part({.tracks = {"1"}}); }, "nothing to play"));
  EXPECT_TRUE(refuses([&] { part({.channels = {0}}); }, "1 to 16"));
  for (const char* word : {"cc128", "volume", "", "cc7,"})
    EXPECT_TRUE(refuses([&] { part({.ignored = {word}}); }, "no kind of MIDI message")) << word;
}

TEST(Midi, ReadsBackWhatItWroteToTheSample) {
  EXPECT_TRUE(rc::check([] {
    const auto between = [](int low, int high) { return *rc::gen::resize(100, rc::gen::inRange(low, high)); };
    TempoMap tempo;
    for (int beat = 0; beat < 40; beat += between(1, 20)) tempo.setTempo(beat, between(900, 2400) / 10.0);
    std::vector<MidiMessage> messages;
    for (int sample = 0; sample < 2'000'000; sample += between(0, 100'000)) {
      const auto value = static_cast<std::uint8_t>(between(0, 128));
      const std::array<MidiMessage, 3> kinds{
          {{0, {0xb3, 1, value}}, {0, {0xcf, value}}, {0, {0xf0}, {0xf0, value, 0xf7}}}};
      messages.emplace_back(kinds.at(between(0, 3))).seconds = sample / 48000.0;
    }
    const auto back = parseMidi(encodeMidi(messages, tempo), "", 120, {}).messages;
    RC_ASSERT(std::ranges::equal(back, messages, [](const MidiMessage& a, const MidiMessage& b) {
      return a.bytes == b.bytes && a.sysex == b.sysex && std::abs(a.seconds - b.seconds) < 0.5 / 48000;
    }));
  }));
}

TEST(Midi, PlaysFilesAsFoundInTheWild) {
  const auto clean = midiFile(1, {"00 903c40", "60 803c40"});
  const auto wanted = "0:903c40 0.5:803c40"s;
  const auto changed = [&](std::size_t at, std::size_t count, const std::string& bytes) {
    return played(std::string(clean).replace(at, count, bytes));
  };
  EXPECT_EQ(played("RIFF\0\0\0\0RMIDdata"s + char(clean.size()) + "\0\0\0"s + clean + "LIST"), wanted);
  EXPECT_EQ(played(std::string(128, 0) + clean), wanted);
  EXPECT_EQ(changed(14, 0, "Junk\0\0\0\4MTrk"s), wanted);
  for (const auto& result : {played(clean + "*"), played(clean.substr(0, clean.size() - 1)), changed(21, 1, "\3"),
                             changed(21, 1, "\x7f"), changed(30, 0, "\0\0\0"s), changed(11, 1, "\3"),
                             played(midiFile(0, {"00 903c40  00 f20102  00 f8  00 ff5103 000000  60 803c40"}))}) {
    EXPECT_EQ(result, wanted + " damaged");
  }
  EXPECT_EQ(played(midiFile(0, {"00 b007ff"})), "0:b0077f damaged");
}

TEST(Midi, RefusesWhatCannotBePlayed) {
  EXPECT_TRUE(refuses([] { played(""); }, "a.mid: the file is empty"));
  EXPECT_TRUE(refuses([] { played("some other file entirely"); }, "not a MIDI file"));
  EXPECT_TRUE(refuses([] { played(midiFile(1, {})); }, "no tracks"));
  EXPECT_TRUE(refuses([] { played(midiFile(1, {""}, 0)); }, "ticks no length"));
  EXPECT_TRUE(refuses([] { played(midiFile(1, {"ffffff7f c001"})); }, "up to 24 hours"));
}

std::string mutated(std::string bytes) {
  const auto place = rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, bytes.size()));
  bytes[*place] ^= *rc::gen::resize(100, rc::gen::nonZero<char>());
  return *rc::gen::arbitrary<bool>() ? bytes : bytes.substr(0, *place);
}

TEST(Midi, GivesOrderedValidMessagesWhateverTheDamage) {
  const auto file =
      midiFile(1, {"00 ff5103 07a120  10 ff5804 03021808", "00 903c40 10 3e40 00 f002 7e01 10 f702 02f7 00 f702 c001"});
  EXPECT_TRUE(rc::check([&] {
    for (int i = 0; i < 20; ++i) {
      MidiSequence sequence;
      if (isRefused([&] { sequence = parseMidi(mutated(file), "", 120, {}); })) continue;
      RC_ASSERT(std::ranges::is_sorted(sequence.messages, {}, &MidiMessage::seconds));
      for (const auto& message : sequence.messages) {
        RC_ASSERT(message.seconds <= sequence.seconds && message.bytes[0] >= 0x80 && message.bytes[0] <= 0xf0);
        RC_ASSERT(message.bytes[1] < 0x80 && message.bytes[2] < 0x80);
      }
    }
  }));
}

Preset samplePreset(const std::string& format) {
  const bool isVst = format == "vst3";
  return {format,
          isVst ? "0123456789ABCDEF0123456789ABCDEF" : "org.example.trim",
          "Trim & Pan",
          {"main\0\xff\r\n"s, isVst ? "view" : ""},
          {{ParamId{1}, {0.25}}, {ParamId{4'000'000'000}, {1}}}};
}

bool isSame(const Preset& a, const Preset& b) {
  return a.format == b.format && a.pluginId == b.pluginId && a.pluginName == b.pluginName && a.state == b.state &&
         a.values == b.values;
}

TEST(Preset, OpensTheFirstVersionOfEachFormat) {
  EXPECT_TRUE(isSame(readPreset(TEST_DATA "/version-1.vstpreset"), samplePreset("vst3")));
  EXPECT_TRUE(isSame(readPreset(TEST_DATA "/version-1.clap-preset"), samplePreset("clap")));
}

TEST(Preset, KeepsAnyState) {
  EXPECT_TRUE(rc::check([](const std::string& main, const std::string& controller, bool isVst, bool hasValues) {
    auto preset = samplePreset(isVst ? "vst3" : "clap");
    preset.state = {main, isVst ? controller : ""};
    if (!hasValues) preset.values.clear();
    RC_ASSERT(isSame(parsePreset(encodePreset(preset), ""), preset));
  }));
}

TEST(Preset, ReadsSteinbergsLayout) {
  const auto file = "VST3" + hex("01000000") + std::string(32, 'a') + hex("3300000000000000") + "abcList" +
                    hex("02000000") + "Cont" + hex("3200000000000000 0100000000000000") + "Comp" +
                    hex("3000000000000000 0200000000000000");
  EXPECT_TRUE(isSame(parsePreset(file, ""), {"vst3", std::string(32, 'A'), "", {"ab", "c"}}));
  const auto changed = [&](std::size_t at, const std::string& bytes) {
    return [=] { parsePreset(std::string(file).replace(at, bytes.size(), bytes), "p"); };
  };
  EXPECT_TRUE(refuses(changed(0, "CcnK"), "p: this is a VST2 preset"));
  EXPECT_TRUE(refuses(changed(8, "x"), "class id"));
  EXPECT_TRUE(refuses(changed(40, "\x32"), "list of chunks"));
  EXPECT_TRUE(refuses(changed(79, "Prog"), "no state of the whole plugin"));
  EXPECT_TRUE(refuses(changed(91, std::string(8, '\xff')), "\"Comp\" lies outside"));
  for (std::size_t size = 0; size < file.size(); ++size) {
    EXPECT_TRUE(isRefused([&] { parsePreset(file.substr(0, size), ""); })) << size;
  }
}

TEST(Preset, RefusesAnyDamageToOurOwnFormat) {
  auto file = encodePreset(samplePreset("clap"));
  EXPECT_TRUE(rc::check([&] { RC_ASSERT(isRefused([&] { parsePreset(mutated(file), ""); })); }));
  file[16] = 2;
  EXPECT_TRUE(refuses([&] { parsePreset(file, ""); }, "version 2"));
}

std::vector<std::string> textsIn(const Plot& plot) {
  const auto svg = toSvg(plot);
  pugi::xml_document document;
  EXPECT_TRUE(document.load_string(svg.c_str()));
  for (const auto* word : {"nan", "inf"}) EXPECT_EQ(svg.find(word), std::string::npos);
  std::vector<std::string> texts;
  for (const auto text : document.child("svg").children("text")) texts.emplace_back(text.child_value());
  return texts;
}

Plot rampPlot(Frames length, std::size_t lanes) {
  Plot plot{"Title", 48000, length, {{"Output"}}};
  plot.waves[0].samples.addLine(-0.5, 0.25, length);
  Plot::Lane lane{.name = "Gain", .ticks = {{0, "low"}, {0.01, "crowded"}, {1, "high"}}};
  lane.values.addLine(0, 1, length);
  plot.lanes.assign(lanes, lane);
  return plot;
}

TEST(Plot, LabelsAnyLengthWithRoundTimes) {
  for (const auto& [length, last] : {std::pair<Frames, std::string>(0, "0 s"),
                                     {1, "0.020 ms"},
                                     {4800, "100 ms"},
                                     {130'000, "2.5 s"},
                                     {48000 * 200, "3:00"},
                                     {48000 * 7300, "2:00:00"}}) {
    EXPECT_EQ(textsIn(rampPlot(length, 1)).back(), last);
  }
  EXPECT_EQ(textsIn({}), (std::vector{"Nothing to show"s, "0 s"s}));
  auto texts = textsIn(rampPlot(48000, 1));
  texts.resize(10);
  EXPECT_EQ(texts, (std::vector<std::string>{"Title", "Output", "peak -6.0 dB", "-0.5", "0", "0.5", "Gain", "high",
                                             "low", "0 s"}));
}

TEST(Plot, KeepsNamesAsText) {
  auto plot = rampPlot(100, 1);
  plot.title = "</text><script>\"&\x01\xff\xef\xbf\xbf!";
  plot.lanes[0].name = std::string(5000, 'W');
  plot.lanes[0].low = 1;
  const auto texts = textsIn(plot);
  EXPECT_EQ(texts[0], "</text><script>\"& ÿ !");
  EXPECT_TRUE(texts[6].ends_with("W…") && texts[6].size() < 60) << texts[6];
}

TEST(Plot, StaysSmall) {
  EXPECT_LT(toSvg(rampPlot(48000 * 3600, 3)).size(), 8000U);
  EXPECT_EQ(textsIn(rampPlot(1000, 403)).back(), "Lanes not shown: 3");
}

TEST(Plot, DropsOnlyPointsThatLieOnALine) {
  const std::vector<svg::Point> points{{0, 0}, {1, 1}, {2, 2}, {2, 5}, {3, 5}, {4, 5}, {3, 5}};
  EXPECT_EQ(svg::pathThrough(points), "m0 0 20 20 0 30 20 0-10 0");
}

}  // namespace
}  // namespace trimpot
