#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "live/recorded_curve.h"
#include "live/recorded_lane.h"
#include "timeline/midi_chase.h"

namespace trimpot::live {
namespace {

int within(int low, int high) { return *rc::gen::resize(100, rc::gen::inRange(low, high + 1)); }

std::vector<Pass> somePasses() {
  std::vector<Pass> passes(within(0, 4));
  for (Frames at = 0; Pass& pass : passes) {
    const int loopStart = within(0, 500);
    pass = {at += within(1, 600), within(0, 900), within(0, 3) > 0, loopStart,
            loopStart + within(0, 1) * within(64, 400)};
  }
  return passes;
}

RC_GTEST_PROP(Playhead, IsWhereASampleBySampleWalkIs, ()) {
  const auto passes = somePasses();
  const Playhead playhead(passes);
  Pass now;
  for (Frames time = 0, position = 0; time < 3000; ++time) {
    if (const auto next = std::ranges::find(passes, time, &Pass::at); next != passes.end())
      position = (now = *next).from;
    RC_ASSERT(playhead.positionAt(time) == position);
    if (now.rolls && ++position == now.loopEnd) position = now.loopStart;
  }
}

RC_GTEST_PROP(RecordedCurve, GivesWhatWasHeardAtEverySample, ()) {
  constexpr Frames period = 50, end = 3000;
  std::vector<Breakpoint> written(within(0, 5));
  for (Frames time = 0; Breakpoint& point : written)
    point = {time += within(0, 400), within(1, 100) / 100.0, *rc::gen::element(Shape::linear, Shape::step, Shape::exp)};
  const Playhead playhead(somePasses());
  ControlCurve curve(0.5, written);
  curve.makeLive(playhead);
  std::vector<ControlCurve::Ramp> ramps;
  std::vector<float> heard(end), rendered(end);
  for (Frames time = 0; time < end; time += period) {
    if (within(0, 7) == 0)
      ramps.push_back(curve.moveTo(within(0, 2) > 0 ? std::optional(within(0, 9) / 9.0) : std::nullopt, 120));
    const auto part = std::span(heard).subspan(time, period);
    const auto constant = curve.constantIn(time, period);
    constant ? void(std::ranges::fill(part, static_cast<float>(*constant))) : curve.fill(time, part);
  }
  ControlCurve(0.5, heardPoints(curve, ramps, playhead, end)).fill(0, rendered);
  for (Frames time = 0; time < end; ++time) RC_ASSERT(std::abs(heard[time] - rendered[time]) < 1e-6);
}

RC_GTEST_PROP(MidiChase, LeavesNoNoteHanging, ()) {
  std::vector<MidiMessage> song;
  for (int note = within(0, 20); note > 0; --note) {
    const double start = within(0, 900);
    const auto key = static_cast<std::uint8_t>(within(60, 62));
    song.insert(song.end(), {{start, {0x90, key, 99}}, {start + within(1, 300), {0x80, key, 0}}});
  }
  std::ranges::stable_sort(song, {}, &MidiMessage::seconds);
  std::array<int, 128> held{};
  for (const MidiMessage& message : unrolled(song, Playhead(somePasses()), 3000, 1))
    held[message.bytes[1]] = std::max(held[message.bytes[1]] + (message.isNoteOn() ? 1 : -1), 0);
  RC_ASSERT(std::ranges::max(held) == 0);
}

TEST(RecordedLane, ALaterPassReplacesOnlyWhatItMoves) {
  RecordedLane lane({.start = 0.5});
  for (const auto& [time, value] : {std::pair(110, 0.1), {260, 0.2}, {330, 0.3}}) {
    lane.move(time, value, "take");
    lane.lift();
  }
  std::vector<std::pair<Frames, double>> song;
  for (const Mark& mark : lane.folded(Playhead(std::array{Pass{.loopEnd = 100}}), 400))
    song.emplace_back(mark.time, mark.value);
  EXPECT_EQ(song, (decltype(song){{0, 0.5}, {10, 0.1}, {30, 0.3}, {60, 0.2}}));
}

}  // namespace
}  // namespace trimpot::live
