#include "live/recorded_lane.h"

#include <cmath>
#include <utility>

namespace trimpot::live {
namespace {

auto firstMarkFrom(const std::vector<Mark>& marks, Frames time) {
  return std::ranges::lower_bound(marks, time, {}, &Mark::time);
}

// A mark at `time` that leaves the curve as it is.
Mark markAt(const std::vector<Mark>& marks, Frames time) {
  const auto next = firstMarkFrom(marks, time + 1);
  const Mark& last = next == marks.begin() ? *next : next[-1];
  if (next == marks.begin() || next == marks.end() || next->jumps) return {time, last.value, true};
  const double part = static_cast<double>(time - last.time) / static_cast<double>(next->time - last.time);
  return {time, std::lerp(last.value, next->value, part)};
}

// Puts what `run` has during the stretch into `song`. Its last value then holds, unless it `returns`.
void punchIn(std::vector<Mark>& song, const std::vector<Mark>& run, const Playhead::Stretch& stretch, bool returns) {
  const Frames shift = stretch.from - stretch.start, end = stretch.rolls ? stretch.end + shift : stretch.from + 1;
  std::vector<Mark> piece;
  const auto addLine = [&](const Mark& mark, Frames time) {
    if (!mark.jumps && (piece.empty() || time > piece.back().time)) piece.push_back({time, mark.value});
  };
  if (stretch.from > 0) addLine(markAt(song, stretch.from - 1), stretch.from - 1);
  auto mark = firstMarkFrom(run, stretch.rolls ? stretch.start + 1 : stretch.end);
  piece.push_back({stretch.from, markAt(run, stretch.rolls ? stretch.start : stretch.end - 1).value, true,
                   mark == run.begin() ? "" : mark[-1].comment});
  for (; mark != run.end() && mark->time < stretch.end; ++mark) piece.emplace_back(*mark).time += shift;
  addLine(markAt(run, stretch.end - 1), end - 1);
  if (const Mark after = markAt(song, end); returns || !after.jumps) piece.push_back({end, after.value, true});
  const auto place =
      song.erase(firstMarkFrom(song, stretch.from), firstMarkFrom(song, end + (piece.back().time == end)));
  song.insert(place, piece.begin(), piece.end());
}

}  // namespace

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

RecordedLane::RecordedLane(const Setup& setup) : setup_(setup) {
  marks_.push_back({0, setup.played ? setup.played->curve.at(-1) : setup.start});
}

Frames RecordedLane::resumption() const {
  const Frames begins = setup_.played->begins;
  return std::max(releasedAt_, setup_.playhead ? setup_.playhead->firstJump(begins) : begins);
}

// `from` and `to` are places in the lane, and both count.
void RecordedLane::addStretch(std::vector<Mark>& marks, Frames from, Frames to, Frames shift) const {
  const Curve& curve = setup_.played->curve;
  const auto add = [&](Frames time, bool jumps) {
    const Mark mark{time + shift, curve.at(time), jumps};
    if (mark.value != marks.back().value || (!setup_.isStepped && mark.time > marks.back().time)) marks.push_back(mark);
  };
  add(from, true);
  const auto vertices = curve.vertices();
  auto vertex = std::ranges::upper_bound(vertices, from, {}, &Curve::Vertex::time);
  for (; vertex != vertices.end() && vertex->time <= to; ++vertex) add(vertex->time, setup_.isStepped);
  if (vertex != vertices.end()) add(to, setup_.isStepped);
}

void RecordedLane::addPlayed(std::vector<Mark>& marks, Frames from, Frames to) const {
  if (!hasJumped() || to == Playhead::never) return addStretch(marks, from, to, 0);
  setup_.playhead->forEach(from, to + 1, [&](const Playhead::Stretch& stretch) {
    addStretch(marks, stretch.from, stretch.positionAt(stretch.end - 1), stretch.start - stretch.from);
  });
}

void RecordedLane::addStroke(std::vector<Mark>& marks) const {
  std::ranges::move(thinned(stroke_, setup_.error), std::back_inserter(marks));
}

void RecordedLane::hold(Frames time) {
  time = advance(time);
  if (std::exchange(isHeld_, true) || !setup_.played) return;
  hasChanged_ = true;
  if (time > resumption()) addPlayed(marks_, resumption(), time - 1);
}

void RecordedLane::move(Frames time, double value, std::string comment) {
  constexpr std::size_t longestStroke = 4096;
  hold(time);
  hasChanged_ = true;
  if (takes_.empty() || takes_.back().end != Playhead::never) takes_.push_back({reached_});
  if (!stroke_.empty() && stroke_.back().time == reached_) stroke_.pop_back();

  // Half the travel at once is a switch, or a periodic parameter going round.
  const bool goesOn = !stroke_.empty() && !setup_.isStepped && setup_.error > 0 &&
                      reached_ - stroke_.back().time <= setup_.pause && std::abs(value - stroke_.back().value) <= 0.5;
  if (!goesOn || stroke_.size() == longestStroke) endStroke();
  stroke_.push_back({reached_, value, !goesOn, std::move(comment)});
}

void RecordedLane::endTake(bool returns) {
  endStroke();
  if (!takes_.empty() && takes_.back().end == Playhead::never)
    takes_.back() = {takes_.back().start, reached_ + 1, returns};
}

void RecordedLane::lift() { endTake(false); }

void RecordedLane::endStroke() {
  addStroke(marks_);
  stroke_.clear();
  constexpr std::size_t mostUnsealed = 256;
  if (marks_.size() <= mostUnsealed) return;
  sealed_.push_back(std::make_shared<const std::vector<Mark>>(marks_.begin(), marks_.end() - 1));
  marks_.erase(marks_.begin(), marks_.end() - 1);
}

void RecordedLane::release(Frames time) {
  time = advance(time);
  endTake(setup_.played != nullptr);
  if (std::exchange(isHeld_, false)) releasedAt_ = time;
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
  if (setup_.played && !isHeld_ && until >= resumption())
    addPlayed(result, std::clamp(from, resumption(), until), until);
  return result;
}

std::vector<Mark> RecordedLane::whole(Frames now) const {
  now = std::max(now, reached_);
  auto result = marks(0, hasJumped() ? now : LaneReader::never);
  if (isErasing(now)) addPlayed(result, std::max(now + 1, setup_.played->begins), LaneReader::never);
  return result;
}

std::vector<Mark> RecordedLane::folded(const Playhead& passes, Frames now) const {
  const auto run = whole(now);
  std::vector<Mark> song{{0, setup_.played ? setup_.played->curve.at(-1) : setup_.start}};
  if (setup_.played) addStretch(song, setup_.played->begins, LaneReader::never, 0);
  for (const auto& [start, end, returns] : takes_) {
    passes.forEach(start, std::min(end, reached_ + 1),
                   [&, returns = returns](const Playhead::Stretch& stretch) { punchIn(song, run, stretch, returns); });
  }
  return song;
}

}  // namespace trimpot::live
