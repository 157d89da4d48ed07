// What `process` reads: values at every frame, modulation, notes, bypass and the transport.
#include <random>
#include <set>

#include "unit/kit/clap_host.h"
#include "unit/kit/vst3_host.h"

namespace trimpot::kit::tests {
namespace {

// The left output is the sum of its numbers and the right one is its choice.
struct Echo : Effect {
  Number sharp{{.id = 1, .name = "Sharp"}};
  Number smooth{{.id = 2, .name = "Smooth", .smoothing = 100.0 / TestHost::rate}};
  Choice choice{{.id = 3, .name = "Choice", .choices = {"A", "B", "C"}}};
  Number phase{{.id = 4, .name = "Phase", .range = periodic(0, 360), .smoothing = 4.0 / TestHost::rate}};
  Number other{{.id = 5, .name = "Other", .range = {0, 16}}};
  int calls = 0, movingCalls = 0;
  bool moved = false;
  Transport transport;

  void process(Block& block) override {
    const auto values = sharp.values();
    for (auto frame : block) frame.output(0) = values[frame] + smooth[frame] + phase[frame] + other[frame];
    std::ranges::fill(block.output(1), choice.value());
    ++calls;
    moved = sharp.moves() || smooth.moves();
    movingCalls += moved ? 1 : 0;
    transport = block.transport();
  }
};

using Values = InBothFormats;
IN_BOTH_FORMATS(Values);

TEST_P(Values, JumpsLandOnTheirSample) {
  load<Echo>();
  host->jump(0, 1, 0.25);
  host->jump(2, 3, 1);
  host->jump(3, 1, 1);
  host->jump(4, 1, 0.5);
  EXPECT_EQ(host->process(5), (Samples{0.25, 0.25, 0.25, 1, 0.5}));
  EXPECT_EQ(host->right, (Samples{0, 0, 2, 2, 2}));
  EXPECT_EQ(host->value(1), 0.5);
  EXPECT_EQ(host->said(), Log{});
}

TEST_P(Values, SmoothingSpreadsAJumpAndThenIsStill) {
  auto& plugin = load<Echo>();
  host->process(1);
  host->jump(10, 2, 1);
  const auto out = host->process(200);
  for (int i = 0; i < 200; ++i) EXPECT_NEAR(out[i], std::clamp((i - 9) / 100.0, 0.0, 1.0), 1e-6) << i;
  plugin.calls = 0;
  host->process(512);
  EXPECT_EQ(std::tuple(plugin.calls, plugin.moved), std::tuple(1, false));
}

TEST_P(Values, APeriodicValueGlidesTheShortWay) {
  load<Echo>();
  host->jump(0, 4, 345 / 360.0);
  EXPECT_EQ(host->process(1), Samples{345});
  host->jump(0, 4, 105 / 360.0);
  EXPECT_EQ(host->process(5), (Samples{15, 45, 75, 105, 105}));
}

TEST_P(Values, DecibelsCanBeReadAsAGain) {
  struct Fader : Effect {
    Number gain{{.id = 1, .name = "Gain", .range = {-40, 40}, .unit = "dB", .readAsGain = true}};
    Number mute{{.id = 2, .name = "Mute", .range = {-40, 0}, .silentAtMinimum = true, .readAsGain = true}};
    void process(Block& block) override {
      for (auto frame : block) frame.scale(gain[frame] * mute[frame]);
    }
  };
  load<Fader>();
  host->jump(1, 1, 0.75);
  host->jump(2, 2, 0);
  const auto out = host->process(3);
  EXPECT_EQ(std::tuple(out[0], out[2], host->text(1, 0.75)), std::tuple(1, 0, "20 dB"));
  EXPECT_FLOAT_EQ(out[1], 10);
}

TEST_P(Values, DenormalsAreFlushedOnlyWithinProcess) {
  load<Through>();
  host->input = {1e-40F};
  EXPECT_EQ(host->process(1), Samples{0});
  EXPECT_GT(host->input[0] * 0.5F, 0);
}

TEST_P(Values, HostileValuesStayInRange) {
  load<Echo>();
  int frame = 0;
  for (const double value : {7.0, -7.0, std::nan(""), 1e300}) {
    for (const int id : {1, 3}) host->jump(frame, id, value);
    ++frame;
  }
  host->jump(1000, 1, 0.5);
  host->process(4);
  for (const float sample : host->left) EXPECT_TRUE(sample >= 0 && sample <= 1) << sample;
  EXPECT_EQ(host->right, (Samples{2, 0, 0, 2}));
  EXPECT_EQ(host->value(1), 0.5);
}

TEST(Vst3Queues, AreLinesFromTheImplicitPoint) {
  Vst3Host host(entryFor<Echo>());
  host.activate();
  host.point(3, 1, 1);
  host.point(3, 3, 1);
  EXPECT_EQ(host.process(6), (Samples{0.25, 0.5, 0.75, 1, 1, 1}));
  EXPECT_EQ(host.right, (Samples{0, 0, 0, 2, 2, 2}));
  EXPECT_EQ(host.process(2), (Samples{1, 1}));
  host.point(1, 1, 0.5);
  EXPECT_EQ(host.process(2), (Samples{0.75, 0.5}));
  host.point(0, 1, 0.125);
  host.process(0);
  EXPECT_EQ(host.process(1), Samples{0.125});
}

// Sends a curve with corners at `corners` as the header says, in blocks of random sizes up to `largest`.
Samples play(const Samples& curve, const std::set<int>& corners, int id, int largest, std::mt19937& random) {
  Vst3Host host(entryFor<Echo>());
  host.activate();
  host.process(1);
  Samples out;
  for (int start = 0, size = 0; start < std::ssize(curve); start += size) {
    size = std::min<int>(1 + random() % largest, curve.size() - start);
    for (int i = 0; i < size; ++i) {
      if (i == size - 1 || corners.contains(start + i)) host.point(i, id, curve[start + i]);
    }
    std::ranges::copy(host.process(size), std::back_inserter(out));
  }
  return out;
}

TEST(Vst3Queues, GiveAnyCurveAtEverySampleHoweverItIsCut) {
  std::mt19937 random(1);
  for (int round = 0; round < 20; ++round) {
    Samples curve;
    std::set<int> corners;
    for (double from = 0; curve.size() < 1500;) {
      const int length = std::array{1, 7, 64, 400}[random() % 4];
      const double to = random() % 3 == 0 ? from : static_cast<double>(random() % 17) / 16;
      for (int i = 1; i <= length; ++i) curve.push_back(std::lerp(from, to, 1.0 * i / length));
      corners.insert(curve.size() - 1);
      from = to;
    }
    const auto smoothed = play(curve, corners, 2, 1, random);
    for (const int largest : {3, 50, 512}) {
      const auto sharp = play(curve, corners, 1, largest, random), smooth = play(curve, corners, 2, largest, random);
      for (std::size_t i = 0; i < curve.size(); ++i) {
        ASSERT_NEAR(sharp[i], curve[i], 1e-6) << round << " " << largest << " " << i;
        ASSERT_NEAR(smooth[i], smoothed[i], 1e-5) << round << " " << largest << " " << i;
      }
    }
  }
}

TEST(ClapEvents, CloseValuesAreOneMovingBlock) {
  ClapHost host(entryFor<Echo>());
  auto& plugin = *latest<Echo>;
  host.activate();
  host.process(1);
  plugin.calls = plugin.movingCalls = 0;
  Samples stairs;
  for (int frame = 0; frame < 64; ++frame) host.set(frame, 1, stairs.emplace_back(frame / 64.0));
  EXPECT_EQ(host.process(64), stairs);
  EXPECT_EQ(std::tuple(plugin.calls, plugin.movingCalls), std::tuple(2, 1));

  // One early value, and values far apart, leave every block still.
  for (const int frame : {2, 34, 66}) host.set(frame, 1, frame / 128.0);
  host.process(100);
  EXPECT_EQ(std::tuple(plugin.calls, plugin.movingCalls), std::tuple(6, 1));
}

TEST(ClapEvents, LandOnTheirSampleHoweverTheyAreSpaced) {
  ClapHost host(entryFor<Echo>());
  host.activate();
  std::mt19937 random(1);
  float sharp = 0, other = 0, choice = 0, offset = 0;
  for (int round = 0; round < 300; ++round) {
    const int frames = 1 + random() % 100, spacing = 1 + random() % 12;
    Samples left, right;
    for (int frame = 0; frame < frames; ++frame) {
      for (int event = 0; event < 3 && random() % spacing == 0; ++event) {
        const auto kind = random() % 32;
        const float value = static_cast<float>(random() % 9) / 16;
        if (kind == 0) host.set(frame, 3, choice = random() % 3);
        if (kind == 1) host.modulate(frame, 1, offset = random() % 4 == 0 ? value : 0);
        if (kind > 1) kind % 2 ? host.set(frame, 1, sharp = value) : host.set(frame, 5, other = 32 * value);
      }
      left.push_back(sharp + offset + other);
      right.push_back(choice);
    }
    ASSERT_EQ(host.process(frames), left) << round;
    ASSERT_EQ(host.right, right) << round;
    ASSERT_EQ(host.value(1), sharp) << round;
  }
  EXPECT_GT(latest<Echo>->movingCalls, 100);
}

TEST(ClapEvents, ModulationLeavesTheValueWithOrWithoutCookies) {
  for (const bool cookies : {true, false}) {
    ClapHost host(entryFor<Echo>());
    host.sendsCookies = cookies;
    host.activate();
    host.set(0, 1, 0.5);
    host.modulate(1, 1, 0.25);
    host.set(2, 1, 0.875);
    host.set(2, 99, 1);
    host.modulate(3, 1, -0.5);
    host.modulate(3, 3, 1);
    EXPECT_EQ(host.process(4), (Samples{0.5, 0.75, 1, 0.375}));
    EXPECT_EQ(std::tuple(host.value(1), host.right[3]), std::tuple(0.875, 0));
  }
}

TEST(ClapEvents, FlushWorksActiveOrNot) {
  ClapHost host(entryFor<Echo>());
  host.set(0, 2, 0.5);
  host.flush();
  EXPECT_EQ(host.value(2), 0.5);
  host.activate();
  EXPECT_EQ(host.process(1), Samples{0.5});
  host.set(0, 1, 0.25);
  host.flush();
  EXPECT_EQ(host.process(1), Samples{0.75});
}

TEST(Transports, AreAsAtTheBlocksFirstFrame) {
  Vst3Host vst3(entryFor<Echo>());
  const auto& first = *latest<Echo>;
  using Context = vst::ProcessContext;
  Context context{.state = Context::kPlaying | Context::kTempoValid | Context::kProjectTimeMusicValid,
                  .projectTimeMusic = 8,
                  .tempo = 60};
  vst3.context = &context;
  ClapHost clap(entryFor<Echo>());
  const clap_event_transport_t transport{
      .flags = CLAP_TRANSPORT_IS_PLAYING | CLAP_TRANSPORT_HAS_TEMPO | CLAP_TRANSPORT_HAS_BEATS_TIMELINE,
      .song_pos_beats = 8 * CLAP_BEATTIME_FACTOR,
      .tempo = 60};
  clap.transport = &transport;
  for (auto* host : std::array<TestHost*, 2>{&vst3, &clap}) {
    host->activate();
    host->jump(480, 1, 1);
    host->process(512);
  }
  for (const auto& now : {first.transport, latest<Echo>->transport}) {
    EXPECT_EQ(std::tuple(now.playing, now.tempo, now.beats), std::tuple(true, 60, 8.01));
  }
}

TEST_P(Values, BypassIsAsLateAsThePluginAndFades) {
  struct Muter : Effect {
    Bypass bypass{{.id = 1, .smoothing = 2.0 / TestHost::rate}};
    std::size_t latency() const override { return 3; }
    void process(Block& block) override {
      for (auto frame : block) frame.scale(0);
    }
  };
  load<Muter>();
  host->input = {1, 2, 3, 4, 5, 6, 7, 8};
  host->jump(4, 1, 1);
  EXPECT_EQ(host->process(8), (Samples{0, 0, 0, 0, 1, 3, 4, 5}));
  host->jump(2, 1, 0);
  EXPECT_EQ(host->process(4), (Samples{6, 7, 4, 0}));
}

// Keeps what each key last heard. A note ends with its release.
struct Choir : Instrument {
  Number amount{{.id = 1, .name = "Amount", .range = {0, 100}, .perVoice = true}};
  std::map<int, float> heard;
  std::map<int, Note> notes;
  bool rings = false;

  std::size_t polyphony() const override { return 3; }
  Expressions expressions() const override {
    return {{Expression::tuning, Expression::volume, Expression::pressure},
            Expression::tuning,
            {},
            Expression::pressure,
            12};
  }
  void process(Block& block) override {
    heard.clear();
    for (auto& note : block.notes()) {
      heard[note.key] = amount.of(note)[0];
      notes[note.key] = note;
      note.ended = !note.held && !rings;
      for (auto frame : block) frame.output(0) += note.held ? 1 : 0;
    }
  }
};
using Heard = std::map<int, float>;

TEST_P(Values, NotesStartAndStopOnTheirSampleAndTheOldestIsStolen) {
  auto& choir = load<Choir>();
  host->note(1, true, 60);
  host->note(2, true, 62, 5);
  host->note(3, false, 60);
  EXPECT_EQ(host->process(4), (Samples{0, 1, 2, 1}));
  for (const int key : {64, 65, 67}) host->note(0, true, key);
  host->process(1);
  EXPECT_EQ(choir.heard, (Heard{{64, 0}, {65, 0}, {67, 0}}));
  EXPECT_EQ(host->said(), isClap() ? (Log{"ended 60 -1", "ended 62 5"}) : Log{});
}

TEST(ClapVoices, AreAddressedByNoteKeyChannelAndPort) {
  ClapHost host(entryFor<Choir>());
  host.activate();
  const auto after = [&](Voice to, double amount, bool isValue = false) {
    isValue ? host.set(0, 1, amount, to) : host.modulate(0, 1, amount, to);
    host.process(1);
    return latest<Choir>->heard;
  };
  host.set(0, 1, 10);
  host.note(0, true, 60, 1);
  host.note(0, true, 62, 2, 3);
  EXPECT_EQ(after({}, 1), (Heard{{60, 11}, {62, 11}}));
  EXPECT_EQ(after({.note = 2}, 2), (Heard{{60, 11}, {62, 12}}));
  EXPECT_EQ(after({.key = 60}, 3), (Heard{{60, 13}, {62, 12}}));
  EXPECT_EQ(after({.channel = 3}, 4), (Heard{{60, 13}, {62, 14}}));
  EXPECT_EQ(after({.port = 1}, 9), (Heard{{60, 13}, {62, 14}}));
  EXPECT_EQ(after({.port = 0}, 5), (Heard{{60, 15}, {62, 15}}));
  EXPECT_EQ(after({.note = 1}, 50, true), (Heard{{60, 55}, {62, 15}}));
  host.note(0, false, 60, 1);
  host.note(1, true, 64, 3);
  host.process(2);
  EXPECT_EQ(latest<Choir>->heard, (Heard{{62, 15}, {64, 15}}));
  EXPECT_EQ(host.value(1), 0.1);
}

TEST(ClapVoices, AKeyStruckAgainEndsOnce) {
  ClapHost host(entryFor<Choir>());
  host.activate();
  for (const bool on : {true, false, true}) host.note(0, on, 60);
  host.process(1);
  EXPECT_EQ(host.said(), Log{});
  host.add(0, CLAP_EVENT_NOTE_CHOKE, clap_event_note_t{{}, -1, -1, -1, -1, 0});
  EXPECT_EQ(host.process(1), Samples{0});
  EXPECT_EQ(host.said(), Log{"ended 60 -1"});
}

TEST(ClapVoices, RawMpeBecomesExpressions) {
  ClapHost host(entryFor<Choir>());
  host.activate();
  auto& choir = *latest<Choir>;
  choir.rings = true;
  for (const auto& [controller, value] : {std::pair{101, 0}, {100, 6}, {6, 15}}) host.midi(0, 0xb0, controller, value);
  host.midi(0, 0xe1, 0, 80);
  host.midi(0, 0x91, 60, 127);
  host.midi(0, 0x92, 62, 127);
  host.midi(0, 0xd2, 127);
  host.midi(0, 0xb2, 74, 0);
  host.midi(0, 0x91, 60, 0);
  host.midi(0, 0xe1, 0, 0);
  host.process(1);
  const auto shape = [&](int key) {
    return std::tuple(choir.notes[key].pitch(), choir.notes[key][Expression::brightness],
                      choir.notes[key][Expression::pressure]);
  };
  EXPECT_EQ(shape(60), std::tuple(72, 0.5, 0));
  EXPECT_EQ(shape(62), std::tuple(62, 0, 1));
}

TEST(Vst3Expressions, AreDescribedMappedAndHeard) {
  Vst3Host host(entryFor<Choir>());
  host.activate();
  std::array<vst::PhysicalUIMap, 3> map{{{vst::kPUIPressure}, {vst::kPUIYMovement}, {vst::kPUIXMovement}}};
  vst::PhysicalUIMapList list{3, map.data()};
  ASSERT_EQ(host.as<vst::INoteExpressionPhysicalUIMapping>()->getPhysicalUIMapping(0, 0, list), kResultOk);
  EXPECT_EQ(map[1].noteExpressionTypeID, vst::kInvalidTypeID);
  vst::NoteExpressionTypeInfo tuning{};
  host.as<vst::INoteExpressionController>()->getNoteExpressionInfo(0, 0, 0, tuning);
  EXPECT_EQ(std::tuple(tuning.typeId, tuning.valueDesc.maximum), std::tuple(vst::kTuningTypeID, 0.55));

  host.note(0, true, 60, 1);
  host.note(0, true, 62, 2);
  for (const auto type : {map[0].noteExpressionTypeID, map[2].noteExpressionTypeID, +vst::kVolumeTypeID}) {
    host.events.emplace_back(vst::Event{.type = vst::Event::kNoteExpressionValueEvent}).noteExpressionValue = {type, 2,
                                                                                                               0.55};
  }
  host.process(1);
  auto& notes = latest<Choir>->notes;
  EXPECT_EQ(notes[60].expressions, Note{}.expressions);
  EXPECT_EQ(std::tuple(notes[62].pitch(), notes[62][Expression::pressure], notes[62][Expression::volume]),
            std::tuple(74, 0.55F, 2.2F));
}

}  // namespace
}  // namespace trimpot::kit::tests
