#include "live/recorded_lane.h"

#include <cmath>
#include <utility>

namespace trimpot::live {

// A line from the last mark that was kept grows for as long as some slope serves every move under it.
std::vector<Mark> thinned(std::span<const Mark> moves, double error) {
  std::vector<Mark> kept;
  double lowest = 0, highest = 0;
  const auto slopeTo = [&](const Mark& mark, double offset) {
    return (mark.value + offset - kept.back().value) / static_cast<double>(mark.time - kept.back().time);
  };
  for (std::size_t i = 0; i < moves.size(); ++i) {
    if (i > 0 && i + 1 < moves.size()) {
      lowest = std::max(lowest, slopeTo(moves[i], -error));
      highest = std::min(highest, slopeTo(moves[i], error));
      if (const double next = slopeTo(moves[i + 1], 0); next >= lowest && next <= highest) continue;
    }
    kept.push_back(moves[i]);
    lowest = -HUGE_VAL;
    highest = HUGE_VAL;
  }
  return kept;
}

RecordedLane::RecordedLane(const Setup& setup) : setup_(setup), resumesAt_(setup.played ? setup.played->begins : 0) {
  marks_.push_back({0, setup.played ? setup.played->curve.at(-1) : setup.start});
}

void RecordedLane::addPlayed(std::vector<Mark>& marks, Frames from, Frames to) const {
  const Curve& curve = setup_.played->curve;
  const auto add = [&](Frames time, bool jumps) {
    const Mark mark{time, curve.at(time), jumps};
    if (mark.value != marks.back().value || (!setup_.isStepped && time > marks.back().time)) marks.push_back(mark);
  };
  add(from, true);
  const auto vertices = curve.vertices();
  auto vertex = std::ranges::upper_bound(vertices, from, {}, &Curve::Vertex::time);
  for (; vertex != vertices.end() && vertex->time <= to; ++vertex) add(vertex->time, setup_.isStepped);
  if (vertex != vertices.end()) add(to, setup_.isStepped);
}

void RecordedLane::addStroke(std::vector<Mark>& marks) const {
  std::ranges::move(thinned(stroke_, setup_.error), std::back_inserter(marks));
}

void RecordedLane::hold(Frames time) {
  time = advance(time);
  if (std::exchange(isHeld_, true) || !setup_.played) return;
  hasChanged_ = true;
  if (time > resumesAt_) addPlayed(marks_, resumesAt_, time - 1);
}

void RecordedLane::move(Frames time, double value, std::string comment) {
  constexpr std::size_t longestStroke = 4096;
  hold(time);
  hasChanged_ = true;
  if (!stroke_.empty() && stroke_.back().time == reached_) stroke_.pop_back();

  // Half the travel at once is a switch, or a periodic parameter going round.
  const bool goesOn = !stroke_.empty() && !setup_.isStepped && setup_.error > 0 &&
                      reached_ - stroke_.back().time <= setup_.pause && std::abs(value - stroke_.back().value) <= 0.5;
  if (!goesOn || stroke_.size() == longestStroke) lift();
  stroke_.push_back({reached_, value, !goesOn, std::move(comment)});
}

void RecordedLane::lift() {
  addStroke(marks_);
  stroke_.clear();
  constexpr std::size_t mostUnsealed = 256;
  if (marks_.size() <= mostUnsealed) return;
  sealed_.push_back(std::make_shared<const std::vector<Mark>>(marks_.begin(), marks_.end() - 1));
  marks_.erase(marks_.begin(), marks_.end() - 1);
}

void RecordedLane::release(Frames time) {
  time = advance(time);
  lift();
  if (std::exchange(isHeld_, false) && setup_.played) resumesAt_ = std::max(time, setup_.played->begins);
}

std::vector<Mark> RecordedLane::marks(Frames from, Frames until) const {
  std::vector<Mark> result;
  const auto add = [&](const std::vector<Mark>& marks) {
    const auto first = std::ranges::lower_bound(marks, from, {}, &Mark::time);
    if (first != marks.begin()) result.assign(first - 1, first);
    result.insert(result.end(), first, marks.end());
  };
  for (const auto& marks : sealed_) add(*marks);
  add(marks_);
  addStroke(result);
  if (setup_.played && !isHeld_ && until >= resumesAt_) addPlayed(result, std::clamp(from, resumesAt_, until), until);
  return result;
}

std::vector<Mark> RecordedLane::whole(Frames now) const {
  auto result = marks(0, LaneReader::never);
  now = std::max(now, reached_);
  if (isErasing(now)) addPlayed(result, std::max(now + 1, setup_.played->begins), LaneReader::never);
  return result;
}

}  // namespace trimpot::live
