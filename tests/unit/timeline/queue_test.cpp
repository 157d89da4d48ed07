// Random lanes, cut into random blocks, must come back whole from what a plugin is sent.
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <numbers>

#include "formats/vst3/parameter_changes.h"
#include "timeline/event_scheduler.h"

namespace trimpot {
namespace {

namespace sb = Steinberg;
namespace vst = Steinberg::Vst;

constexpr Frames length = 3000;

// Few times and few values, so that jumps, holds and points on one line are common.
std::vector<Breakpoint> randomPoints(std::vector<Shape> shapes) {
  std::vector<Breakpoint> points(*rc::gen::inRange(1, 12));
  for (auto& point : points) {
    const auto time =
        *rc::gen::resize(100, rc::gen::inRange<Frames>(0, 8)) * 320 + *rc::gen::element(0, 0, 1, 2, 63, 101);
    point = {time, *rc::gen::resize(100, rc::gen::inRange(0, 5)) / 4.0, *rc::gen::elementOf(shapes)};
  }
  std::ranges::stable_sort(points, {}, &Breakpoint::time);
  return points;
}

// The meaning of a lane as docs/automation.md gives it, with none of the engine's code.
double meaning(const std::vector<Breakpoint>& points, double start, Frames time) {
  const auto next = std::ranges::upper_bound(points, time, {}, &Breakpoint::time);
  if (next == points.begin()) return start;
  const Breakpoint& last = *std::prev(next);
  if (next == points.end() || next->shape == Shape::step) return last.value;
  double fraction = static_cast<double>(time - last.time) / static_cast<double>(next->time - last.time);
  if (next->shape == Shape::smooth) fraction = (1 - std::cos(std::numbers::pi * fraction)) / 2;
  return std::lerp(last.value, next->value, fraction);
}

struct Played {
  Played(const std::vector<Breakpoint>& points, const Timing& timing, bool takesRamps)
      : scheduler({Lane{.curve = curveThrough(start, points, false), .begins = points.front().time}}, sequence, {}, {},
                  timing, takesRamps),
        value(scheduler.lanes().front().curve.at(-1)) {}

  Block nextBlock() { return scheduler.next(std::ssize(heard), *rc::gen::element(1, 2, 31, 64, 320, 512)); }

  // As ivstparameterchanges.h says: lines from an implicit point at -1, and a hold after the last point.
  void decode(vst::IParamValueQueue& queue, int frames) {
    sb::int32 from = -1;
    for (sb::int32 i = 0; i < queue.getPointCount(); ++i) {
      sb::int32 to = 0;
      double goal = 0;
      queue.getPoint(i, to, goal);
      RC_ASSERT(to > from && to < frames);
      for (int sample = from + 1; sample <= to; ++sample)
        heard.push_back(std::lerp(value, goal, 1.0 * (sample - from) / (to - from)));
      from = to;
      value = goal;
    }
    heard.insert(heard.end(), frames - 1 - from, value);
  }

  static constexpr double start = 0.5;
  MidiSequence sequence;
  EventScheduler scheduler;
  double value;
  std::vector<double> heard;
};

std::vector<double> throughQueues(const std::vector<Breakpoint>& points, bool split) {
  Played played(points, {.split = split}, true);
  vst3::ParameterChanges changes(1, 1024);
  while (std::ssize(played.heard) < length) {
    const Block block = played.nextBlock();
    changes.clear();
    auto& queue = *changes.open(0);
    sb::int32 index = 0;
    std::ptrdiff_t holds = 0;
    for (const Event& event : block.events) {
      // A lane's first point is a jump, before which the processor holds the old value.
      if (event.kind == Event::Kind::value && event.offset > 0 && queue.getPointCount() == 0) {
        queue.addPoint(event.offset - 1, played.value, index);
        ++holds;
      }
      queue.addPoint(event.offset, event.value, index);
    }
    RC_ASSERT(queue.getPointCount() == std::ssize(block.events) + holds);
    played.decode(queue, block.frames);
  }
  return played.heard;
}

void expectLane(const std::vector<double>& heard, const std::vector<Breakpoint>& points, double tolerance) {
  for (Frames time = 0; time < length; ++time) {
    if (std::abs(heard[time] - meaning(points, Played::start, time)) > tolerance)
      RC_FAIL("at sample " + std::to_string(time));
  }
}

RC_GTEST_PROP(Queues, GiveBackStraightLanesExactly, (bool split)) {
  const auto points = randomPoints({Shape::linear, Shape::step});
  expectLane(throughQueues(points, split), points, 1e-12);
}

RC_GTEST_PROP(Queues, GiveBackCurvesWithinTheTolerance, (bool split)) {
  const auto points = randomPoints({Shape::linear, Shape::step, Shape::smooth});
  expectLane(throughQueues(points, split), points, 1e-4);
}

RC_GTEST_PROP(Queues, HoldNoPointThatCouldBeLeftOut, ()) {
  Played played(randomPoints({Shape::linear, Shape::step}), {.split = false}, true);
  for (Frames start = 0; start < length; start += 100) {
    const auto events = played.scheduler.next(start, 100).events;
    int offset = -1;
    for (std::size_t i = 0; i < events.size(); ++i) {
      const Event& next = events[std::min(i + 1, events.size() - 1)];
      const double fraction = &next == &events[i] ? 0 : 1.0 * (events[i].offset - offset) / (next.offset - offset);
      const bool isFirstPoint = events[i].kind == Event::Kind::value;
      RC_ASSERT(isFirstPoint || std::abs(std::lerp(played.value, next.value, fraction) - events[i].value) > 1e-12);
      offset = events[i].offset;
      played.value = events[i].value;
    }
  }
}

RC_GTEST_PROP(TimedEvents, GiveBackEverySampleAtResolutionOne, (bool split)) {
  const auto points = randomPoints({Shape::linear, Shape::step});
  Played played(points, {.resolution = 1, .split = split}, false);
  while (std::ssize(played.heard) < length) {
    const auto start = played.heard.size();
    const Block block = played.nextBlock();
    RC_ASSERT(std::ranges::is_sorted(block.events, {}, &Event::offset));
    for (const Event& event : block.events) {
      played.heard.resize(start + event.offset, played.value);
      played.value = event.value;
    }
    played.heard.resize(start + block.frames, played.value);
  }
  expectLane(played.heard, points, 1e-12);
}

}  // namespace
}  // namespace trimpot
