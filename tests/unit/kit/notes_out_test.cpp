// Notes and MIDI from the plugin, and what it is told of the song and the channel.
#include "unit/kit/clap_host.h"
#include "unit/kit/vst3_host.h"

namespace trimpot::kit::tests {
namespace {

struct Sender : NoteEffect {
  Switch cutter{{.id = 1, .name = "Cutter"}};
  std::function<void(Block&)> script;
  void process(Block& block) override {
    if (script) script(block);
  }
};

struct NoteOutput : InBothFormats {};
IN_BOTH_FORMATS(NoteOutput);

TEST_P(NoteOutput, GoesOutInOrderOnTheHostsFrames) {
  auto& plugin = load<Sender>();
  plugin.script = [&](Block& block) {
    if (!plugin.cutter.value()) return;
    std::array<std::uint8_t, 3> sysex{0xf0, 0x7d, 0xf7};
    EXPECT_TRUE(block.sendNoteOff(9, 2, 60, 0.25));
    EXPECT_TRUE(block.sendSysex(5, sysex));
    EXPECT_TRUE(block.sendNoteOn(0, 2, 60, 0.5));
    EXPECT_TRUE(block.sendMidi(9, 0x92, 61, 127));
    EXPECT_TRUE(block.sendMidi(9, 0x92, 61, 0));
    sysex = {};
  };
  host->jump(20, 1, 1);
  host->process(30);
  EXPECT_EQ(host->said(),
            (Log{"20 on 2 60 0.5", "25 sysex 3 125", "29 off 2 60 0.25", "29 on 2 61 1", "29 off 2 61 0"}));
}

TEST_P(NoteOutput, CarriesEachMessageToAChannel) {
  load<Sender>().script = [](Block& block) {
    for (const auto [status, first, second] :
         {std::array{0xa1, 60, 127}, {0xb1, 7, 100}, {0xc1, 5, 0}, {0xd1, 30, 0}, {0xe1, 1, 64}})
      EXPECT_TRUE(block.sendMidi(0, status, first, second));
  };
  host->process(1);
  const Log clap{"0 midi 161 60 127", "0 midi 177 7 100", "0 midi 193 5 0", "0 midi 209 30 0", "0 midi 225 1 64"};
  const Log vst3{"0 pressure 1 60 1", "0 control 7 1 100 0", "0 control 130 1 5 0", "0 control 128 1 30 0",
                 "0 control 129 1 1 64"};
  EXPECT_EQ(host->said(), isClap() ? clap : vst3);
}

TEST_P(NoteOutput, SaysWhatItCannotSend) {
  load<Sender>().script = [](Block& block) {
    const std::array<std::uint8_t, 2> unended{0xf0, 1};
    EXPECT_FALSE(block.sendNoteOn(4, 0, 60, 1) || block.sendNoteOn(0, 16, 60, 1) || block.sendNoteOn(0, 0, 128, 1) ||
                 block.sendNoteOn(0, 0, 60, NAN) || block.sendMidi(0, 0xf8, 0) || block.sendMidi(0, 0xb0, 1, 128) ||
                 block.sendSysex(0, unended));
    int sent = 0;
    while (block.sendNoteOn(0, 0, 60, 1)) ++sent;
    EXPECT_EQ(sent, 1024);
    EXPECT_TRUE(block.sendNoteOff(0, 0, 60));
  };
  host->process(4);
  EXPECT_EQ(host->said().size(), 1025U);

  struct Portless : Effect {
    void process(Block& block) override { isSent = block.sendNoteOn(0, 0, 60, 1); }
    bool isSent = true;
  };
  const auto& portless = load<Portless>();
  host->process(4);
  EXPECT_FALSE(portless.isSent);
}

TEST_P(NoteOutput, ANoteOffWaitsForAHostThatHasNoRoom) {
  auto& plugin = load<Sender>();
  plugin.script = [](Block& block) { block.sendNoteOff(3, 0, 60); };
  host->hasRoom = false;
  host->process(4);
  host->hasRoom = true;
  plugin.script = {};
  host->process(4);
  EXPECT_EQ(host->said(), Log{"0 off 0 60 0"});
}

struct Songs : InBothFormats {};
IN_BOTH_FORMATS(Songs);

TEST_P(Songs, GiveTheBarAndTheLoop) {
  std::vector<Transport> seen;
  load<Sender>().script = [&](Block& block) { seen.push_back(block.transport()); };
  // In 7/8 after a pickup, and 240 frames before the next bar.
  const auto fixed = [](double beats) { return std::llround(beats * CLAP_BEATTIME_FACTOR); };
  const clap_event_transport_t clapSong{.flags = CLAP_TRANSPORT_HAS_TEMPO | CLAP_TRANSPORT_HAS_BEATS_TIMELINE |
                                                 CLAP_TRANSPORT_HAS_TIME_SIGNATURE | CLAP_TRANSPORT_IS_PLAYING |
                                                 CLAP_TRANSPORT_IS_LOOP_ACTIVE,
                                        .song_pos_beats = fixed(4.49),
                                        .tempo = 120,
                                        .loop_start_beats = fixed(1),
                                        .loop_end_beats = fixed(8),
                                        .bar_start = fixed(1),
                                        .tsig_num = 7,
                                        .tsig_denom = 8};
  using Context = vst::ProcessContext;
  Context vst3Song{.state = Context::kPlaying | Context::kTempoValid | Context::kProjectTimeMusicValid |
                            Context::kTimeSigValid | Context::kBarPositionValid | Context::kCycleValid |
                            Context::kCycleActive,
                   .projectTimeMusic = 4.49,
                   .barPositionMusic = 1,
                   .cycleStartMusic = 1,
                   .cycleEndMusic = 8,
                   .tempo = 120,
                   .timeSigNumerator = 7,
                   .timeSigDenominator = 8};
  if (auto* clap = dynamic_cast<ClapHost*>(host.get())) clap->transport = &clapSong;
  if (auto* vst3 = dynamic_cast<Vst3Host*>(host.get())) vst3->context = &vst3Song;
  host->note(239, true, 60);
  host->note(240, true, 61);
  host->process(300);
  ASSERT_EQ(seen.size(), 3U);
  EXPECT_EQ((std::array{seen[0].barStart, seen[1].barStart, seen[2].barStart}), (std::array{1.0, 1.0, 4.5}));
  EXPECT_EQ(std::tuple(seen[2].looping, seen[2].loopStart, seen[2].loopEnd), std::tuple(true, 1.0, 8.0));

  if (isClap()) return;
  vst3Song.state &= ~(Context::kBarPositionValid | Context::kCycleValid);
  host->process(1);
  EXPECT_EQ(std::pair(seen.back().barStart, seen.back().looping), std::pair(3.5, false));
}

// Puts out the pitch of its last note.
struct Bent : Instrument {
  Number bend{{.id = 1, .name = "Bend", .range = {-2, 2}, .controller = pitchBend}};
  Switch pedal{{.id = 2, .name = "Pedal", .controller = 64}};
  Number volume{{.id = 3, .name = "Volume", .controller = 7}};
  void process(Block& block) override {
    for (const auto& note : block.notes()) {
      for (auto frame : block) frame.output(0) = note.pitch() + bend[frame];
    }
  }
};

struct Channels : InBothFormats {
  /// As a DAW does it: in VST3, to the parameter that the plugin names.
  void control(int frame, int controller, int value) {
    if (auto* clap = dynamic_cast<ClapHost*>(host.get())) {
      return controller == pitchBend ? clap->midi(frame, 0xe0, value & 127, value >> 7)
                                     : clap->midi(frame, 0xb0, controller, value);
    }
    auto& vst3 = dynamic_cast<Vst3Host&>(*host);
    vst::ParamID id = 0;
    ASSERT_EQ(vst3.as<vst::IMidiMapping>()->getMidiControllerAssignment(0, 0, controller, id), kResultOk);
    controller == pitchBend ? vst3.jump(frame, id, value / 16383.0) : vst3.point(frame, id, value / 127.0);
  }
  void controls(std::initializer_list<std::pair<int, int>> all) {
    for (const auto& [controller, value] : all) control(0, controller, value);
  }
};
IN_BOTH_FORMATS(Channels);

TEST_P(Channels, BendAsFarAsRpn0Says) {
  load<Bent>();
  controls({{101, 0}, {100, 0}, {6, 12}, {38, 50}, {101, 0}, {100, 1}, {6, 20}, {101, 127}, {100, 127}});
  host->note(1, true, 60);
  control(4, pitchBend, 12288);
  const auto pitches = host->process(8);
  EXPECT_NEAR(pitches[3], 60, 1e-3);
  EXPECT_NEAR(pitches[4], 66.25, 1e-3);
  control(0, 6, 3);  // Nothing is selected.
  host->note(1, true, 40);
  EXPECT_NEAR(host->process(2)[1], 46.25, 1e-3);
}

TEST_P(Channels, AResetPutsBackTheBendAndThePedalButNotTheRangeOrTheVolume) {
  load<Bent>();
  controls({{101, 0}, {100, 0}, {6, 12}, {pitchBend, 0}, {64, 127}, {7, 127}});
  host->note(0, true, 60);
  EXPECT_NEAR(host->process(2)[1], 48, 1e-3);
  control(3, 121, 0);
  const auto pitches = host->process(4);
  EXPECT_NEAR(pitches[2], 48, 1e-3);
  EXPECT_NEAR(pitches[3], 60, 1e-3);
  EXPECT_EQ(std::pair(host->value(2), host->value(3)), std::pair(0.0, 1.0));
  controls({{121, 0}, {6, 5}, {pitchBend, 0}, {64, 127}});
  EXPECT_NEAR(host->process(2)[1], 48, 1e-3);
  EXPECT_EQ(host->value(2), 1);
}

TEST(Vst3StandIns, ChangeNothingWhenAHostSendsBackWhatItRead) {
  Vst3Host host(entryFor<Bent>());
  host.activate();
  ASSERT_EQ(host.ids().size(), 10U);
  for (const auto id : host.ids()) host.point(0, id, id == 1 ? 1 : host.value(id));
  host.note(0, true, 60);
  EXPECT_NEAR(host.process(2)[1], 62, 1e-3);
  EXPECT_EQ(Vst3Host(entryFor<Sender>()).ids().size(), 1U);
}

}  // namespace
}  // namespace trimpot::kit::tests
