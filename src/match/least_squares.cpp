#include "match/least_squares.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace trimpot::matching {
namespace {

double distanceBetween(Vector a, const Vector& b) {
  addScaled(a, -1, b);
  return std::sqrt(dot(a, a));
}

// Up to `most` other places for a coordinate, spread over its travel.
Vector placesBeside(const Problem& problem, std::size_t i, double own, int most, Random& random) {
  const int count = problem.counts[i];
  const bool takesAll = count > 0 && count - 1 <= most;
  Vector places;
  for (int k = 0; k < (takesAll ? count : most); ++k) {
    const double place = problem.snapped(i, takesAll ? k / std::max(count - 1.0, 1.0) : (k + random.uniform()) / most);
    if (place != own) places.push_back(place);
  }
  return places;
}

// Steps for as long as the slopes serve, and fits the radius to how that went.
void stepDown(const Problem& problem, Trial& here, Slopes& slopes, double& radius) {
  constexpr double longestStep = 0.6, shortestStep = 1e-3;
  constexpr int mostSteps = 4;
  const double before = here.cost;
  for (int step = 0; step < mostSteps; ++step) {
    Matrix points = slopes.stepsFrom(here, std::array{radius});
    const double length = distanceBetween(points[0], here.point);
    if (length == 0) break;
    points.push_back(slopes.stepsFrom(here, std::array{length / 3})[0]);
    auto trials = problem.evaluate(points);
    const bool isFarBetter = trials[0].cost < trials[1].cost;
    Trial& better = trials[isFarBetter ? 0 : 1];
    if (better.cost >= here.cost) {
      radius = length / (here.cost < before ? 2 : 8);
      if (here.cost < before) break;
      continue;
    }
    slopes.learn(here, better);
    const bool isSlow = better.cost > T("SLOW", 0.93) * here.cost;
    here = std::move(better);
    radius = std::min(isFarBetter ? 1.7 * length : length / 1.5, longestStep);
    if (isSlow) break;
  }
  radius = std::max(radius, shortestStep);
}

}  // namespace

Valley descend(const Problem& problem, Valley start, double radius, double leastGain, double rival, Random& random) {
  const double shortestReach = 5e-4, longestReach = T("REACH", 0.03), wideReach = 0.02, roundsAhead = T("AHEAD", 4);
  Valley valley = std::move(start);
  Trial& here = valley.bottom;
  if (here.hasFailed()) return valley;
  if (valley.slopes) {
    double own = radius;
    stepDown(problem, here, *valley.slopes, own);
    if (here.cost > T("RIVAL", 1.3) * rival) return valley;
  }
  for (int idle = 0; idle < T("IDLE", 1);) {
    const double before = here.cost, reach = std::clamp(radius / 8, shortestReach, longestReach);
    stepDown(problem, here, valley.slopes.emplace(problem, here, reach, wideReach, random), radius);
    const double kept = here.cost / before;
    idle = kept < 1 - leastGain ? 0 : idle + 1;
    if (here.cost * std::pow(kept, roundsAhead) > rival) break;
  }
  return valley;
}

std::vector<Trial> leapsFrom(const Problem& problem, const Valley& valley, Random& random) {
  const int forList = 6, mostGiven = T("GIVEN", 3);
  const double amends = T("AMENDS", 0.3), nearSpread = 0.08, shortestLeap = 0.02;
  const Slopes& slopes = valley.slopes.value();
  const Vector& own = valley.bottom.point;
  Matrix points;
  std::vector<std::size_t> moved;
  const auto add = [&](std::size_t i, double place) {
    if (!problem.areLists[i] && std::abs(place - own[i]) < shortestLeap) return;
    points.emplace_back(own)[i] = place;
    moved.push_back(i);
  };
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double far = problem.snapped(i, std::fmod(own[i] + 0.15 + 0.7 * random.uniform(), 1));
    for (const double place : problem.areLists[i] ? placesBeside(problem, i, own[i], forList, random) : Vector{far})
      add(i, place);
  }
  auto trials = problem.evaluate(std::exchange(points, {}));

  Vector weights(problem.size());
  for (std::size_t j = 0; j < trials.size(); ++j) {
    const double surprise =
        std::min(slopes.surpriseOf(valley.bottom, trials[j], moved[j]) / valley.bottom.cost, T("CAP", 1.5));
    if (!problem.areLists[moved[j]]) weights[moved[j]] = surprise * surprise;
  }
  const double share =
      T("MORE", 2) * static_cast<double>(problem.size()) / (std::reduce(weights.begin(), weights.end()) + 1);
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const auto count = static_cast<int>(std::lround(weights[i] * share));
    for (const double place : placesBeside(problem, i, own[i], count - count / 2, random)) add(i, place);
    for (int k = 0; k < count / 2; ++k) add(i, problem.snapped(i, own[i] + nearSpread * random.normal()));
  }
  std::ranges::move(problem.evaluate(points), std::back_inserter(trials));

  const Vector promises = slopes.promiseOf(trials, moved, amends);
  std::vector<std::size_t> order(trials.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t j) { return promises[j]; });
  std::vector<Trial> leaps;
  std::vector<bool> isTaken(problem.size());
  for (const std::size_t j : order) {
    if (std::ssize(leaps) == mostGiven || trials[j].hasFailed()) break;
    // One that changes next to nothing is still in the same valley.
    const bool isAway =
        distanceBetween(trials[j].residual, valley.bottom.residual) > T("AWAY", 0.3) * std::sqrt(valley.bottom.cost);
    if (isTaken[moved[j]] || !(isAway || trials[j].cost < valley.bottom.cost)) continue;
    isTaken[moved[j]] = true;
    leaps.push_back(std::move(trials[j]));
  }
  return leaps;
}

Trial chooseFromLists(const Problem& problem, Trial start, Random& random) {
  constexpr int mostTried = 24;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (!problem.areLists[i]) continue;
    Matrix points;
    for (const double place : placesBeside(problem, i, start.point[i], mostTried, random))
      points.emplace_back(start.point)[i] = place;
    for (Trial& trial : problem.evaluate(points)) {
      if (trial.cost < start.cost) start = std::move(trial);
    }
  }
  return start;
}

}  // namespace trimpot::matching
