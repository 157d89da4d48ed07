#include "match/descent.h"

#include <algorithm>
#include <array>
#include <utility>

namespace trimpot::matching {
namespace {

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
    const bool isSlow = better.cost > 0.93 * here.cost;
    here = std::move(better);
    radius = std::min(isFarBetter ? 1.7 * length : length / 1.5, longestStep);
    if (isSlow) break;
  }
  radius = std::max(radius, shortestStep);
}

}  // namespace

Valley descend(const Problem& problem, Valley start, double radius, double leastGain, double rival, Random& random) {
  constexpr double shortestReach = 5e-4, longestReach = 0.03, wideReach = 0.02, roundsAhead = 4;
  Valley valley = std::move(start);
  Trial& here = valley.bottom;
  if (here.hasFailed()) return valley;
  if (valley.slopes) {
    double own = radius;
    stepDown(problem, here, *valley.slopes, own);
    if (here.cost > 1.3 * rival) return valley;
  }
  for (;;) {
    const double before = here.cost, reach = std::clamp(radius / 8, shortestReach, longestReach);
    stepDown(problem, here, valley.slopes.emplace(problem, here, reach, wideReach, random), radius);
    const double kept = before > 0 ? here.cost / before : 1;
    if (kept >= 1 - leastGain || here.cost * std::pow(kept, roundsAhead) > rival) break;
  }
  return valley;
}

}  // namespace trimpot::matching
