#include "live/recorded_lane.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>

namespace trimpot::live {
namespace {

int between(int low, int high) { return *rc::gen::resize(100, rc::gen::inRange(low, high + 1)); }

// As a render reads the rows.
Curve curveOf(const std::vector<Mark>& marks) {
  std::vector<Breakpoint> points;
  points.reserve(marks.size());
  for (const Mark& mark : marks) points.push_back({mark.time, mark.value, mark.jumps ? Shape::step : Shape::linear});
  return curveThrough(marks.front().value, points, false);
}

RC_GTEST_PROP(RecordedLane, ThinningStaysWithinItsErrorAtEveryMove, ()) {
  const double error = between(1, 50) / 1000.0;
  RecordedLane track({.error = error, .pause = 90});
  std::vector<Mark> moves{{1, 0.5}};
  for (int count = between(0, 300); count > 0; --count) {
    moves.push_back(
        {moves.back().time + between(1, 100), std::clamp(moves.back().value + between(-20, 20) / 1000.0, 0.0, 1.0)});
  }
  for (const Mark& move : moves) track.move(move.time, move.value);
  const Curve curve = curveOf(track.whole(moves.back().time));
  for (const Mark& move : moves) RC_ASSERT(std::abs(curve.at(move.time) - move.value) <= error + 1e-9);
  RC_ASSERT(curve.end().value == moves.back().value);
}

RC_GTEST_PROP(RecordedLane, TakesArePunchedIntoWhatPlays, ()) {
  constexpr Frames length = 1000;
  Lane lane{.curve = Curve(0.5)};
  while (lane.curve.end().time < length)
    lane.curve.lineTo(lane.curve.end().time + between(1, 300), between(0, 8) / 8.0);
  RecordedLane track({.played = &lane});

  std::vector<double> heard;
  std::optional<double> hand;
  for (Frames time = 0, next = between(1, 100); time < length; ++time) {
    if (time == next) {
      next += between(1, 100);
      const int choice = between(0, 2);
      if (choice == 0) track.release(time), hand.reset();
      if (choice == 1) track.hold(time), hand = heard.back();
      if (choice == 2) track.move(time, hand.emplace(between(0, 8) / 8.0));
    }
    heard.push_back(hand.value_or(lane.curve.at(time)));
  }
  const Curve curve = curveOf(track.whole(length - 1));
  for (Frames time = 0; time < length; ++time) RC_ASSERT(std::abs(curve.at(time) - heard[time]) < 1e-9);
}

TEST(RecordedLane, AStraightSweepKeepsItsEnds) {
  RecordedLane track({.error = 0.002, .pause = 2400});
  for (int i = 1; i <= 1000; ++i) track.move(Frames{i} * 128, i / 1000.0);
  EXPECT_EQ(track.whole(200000).size(), 3U);
}

TEST(RecordedLane, APauseAndAWrapAreJumps) {
  RecordedLane track({.error = 0.002, .pause = 100});
  track.move(10, 0.5);
  track.move(1000, 0.9);
  track.move(1050, 0.1);
  const Curve curve = curveOf(track.whole(2000));
  EXPECT_EQ(curve.at(999), 0.5);
  EXPECT_EQ(curve.at(1049), 0.9);
  EXPECT_EQ(curve.at(1050), 0.1);
}

TEST(RecordedLane, ALongOneGivesAnyPartAndItsCopyStaysAsItWas) {
  RecordedLane track({});
  for (Frames time = 1; time <= 5000; ++time) track.move(time, static_cast<double>(time % 7) / 7);
  const RecordedLane copy = track;
  for (Frames time = 5001; time <= 9000; ++time) track.move(time, 0);
  EXPECT_EQ(copy.whole(5000).size(), 5001U);
  for (const Frames from : {1, 255, 256, 257, 258, 512, 513, 4000, 8999}) {
    const auto marks = track.marks(from, 9000);
    EXPECT_EQ(marks.front().time, from - 1);
    EXPECT_EQ(std::ssize(marks), 9002 - from);
  }
}

}  // namespace
}  // namespace trimpot::live
