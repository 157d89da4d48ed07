#include "match/leaps.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace trimpot::matching {
namespace {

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

class Leaps {
 public:
  Leaps(const Problem& problem, const Valley& valley, Random& random)
      : problem_(problem), bottom_(valley.bottom), slopes_(valley.slopes.value()), random_(random) {}

  // One far move of each knob, and a few of each list.
  void survey() {
    constexpr int forList = 6;
    for (std::size_t i = 0; i < problem_.size(); ++i) {
      const double own = bottom_.point[i], far = std::fmod(own + 0.15 + 0.7 * random_.uniform(), 1);
      for (const double place : problem_.areLists[i] ? placesBeside(problem_, i, own, forList, random_) : Vector{far})
        add(i, place);
    }
    evaluate();
  }

  // More moves, near and far, of the knobs that the survey found rugged; and of the two most rugged together, since one
  // often makes up for the other, as a ratio does for an octave.
  void probe() {
    constexpr double movesEach = 2, nearSpread = 0.08;
    const Vector weights = ruggedness();
    const double share =
        movesEach * static_cast<double>(problem_.size()) / (std::reduce(weights.begin(), weights.end()) + 1);
    for (std::size_t i = 0; i < problem_.size(); ++i) {
      const auto count = static_cast<int>(std::lround(weights[i] * share));
      for (const double place : placesBeside(problem_, i, bottom_.point[i], count - count / 2, random_)) add(i, place);
      for (int k = 0; k < count / 2; ++k) add(i, bottom_.point[i] + nearSpread * random_.normal());
    }
    const auto order = orderOf(surprises_);
    for (std::size_t k = 0; k < problem_.size() / 2; ++k) {
      const std::size_t first = order.back(), second = order[order.size() - 2];
      add(first, bottom_.point[first] + (k % 2 == 0 ? 1 : -1) * (0.08 + 0.08 * random_.uniform()));
      points_.back()[second] = problem_.snapped(second, bottom_.point[second] + 2 * nearSpread * random_.normal());
    }
    evaluate();
  }

  std::vector<Valley> mostPromising() const {
    constexpr std::size_t mostGiven = 3;
    constexpr double amends = 0.3, leastChange = 0.3;
    std::vector<Valley> leaps;
    std::vector<bool> isTaken(problem_.size());
    for (const std::size_t j : orderOf(slopes_.promiseOf(trials_, moved_, amends))) {
      const Trial& trial = trials_[j];
      if (leaps.size() == mostGiven || trial.hasFailed()) break;
      const bool isAway = distanceBetween(trial.residual, bottom_.residual) > leastChange * std::sqrt(bottom_.cost);
      if (isTaken[moved_[j]] || !(isAway || trial.cost < bottom_.cost)) continue;
      isTaken[moved_[j]] = true;
      leaps.push_back({trial, slopes_});
    }
    return leaps;
  }

  // A band that is turned down hardly sounds, but what it changes shows whether it has come to the right place.
  std::optional<Valley> mostTelling() const {
    double likest = 0.1;
    std::optional<Valley> found;
    for (const Trial& trial : trials_) {
      if (trial.hasFailed()) continue;
      Vector change = trial.residual;
      addScaled(change, -1, bottom_.residual);
      const double size = dot(change, change);
      if (size == 0 || size >= bottom_.cost) continue;
      const double likeness = std::pow(dot(change, bottom_.residual), 2) / (size * bottom_.cost);
      if (likeness > likest) std::tie(likest, found) = std::pair(likeness, Valley{trial});
    }
    return found;
  }

 private:
  static std::vector<std::size_t> orderOf(const Vector& values) {
    std::vector<std::size_t> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return values[i]; });
    return order;
  }

  void add(std::size_t i, double place) {
    constexpr double shortest = 0.02;
    const double own = bottom_.point[i];
    if (!problem_.areLists[i] && std::abs(place - own) < shortest) place = own + std::copysign(shortest, place - own);
    points_.emplace_back(bottom_.point)[i] = problem_.snapped(i, place);
    moved_.push_back(i);
  }

  void evaluate() { std::ranges::move(problem_.evaluate(std::exchange(points_, {})), std::back_inserter(trials_)); }

  // By how much of its move a knob's slope did not foresee: against the cost, or against the move itself.
  Vector ruggedness() {
    Vector weights(problem_.size());
    for (std::size_t j = 0; j < trials_.size(); ++j) {
      if (trials_[j].hasFailed() || problem_.areLists[moved_[j]]) continue;
      const double surprise = surprises_[moved_[j]] = slopes_.surpriseOf(bottom_, trials_[j], moved_[j]);
      if (!(surprise > 0)) continue;
      const double ofCost = std::min(surprise / bottom_.cost, 1.5);
      const double ofMove = surprise / std::pow(distanceBetween(trials_[j].residual, bottom_.residual), 2);
      weights[moved_[j]] = std::max(ofCost * ofCost, 0.3 * ofMove * ofMove);
    }
    return weights;
  }

  const Problem& problem_;
  const Trial& bottom_;
  const Slopes& slopes_;
  Random& random_;
  Matrix points_;  // Not yet evaluated.
  std::vector<Trial> trials_;
  std::vector<std::size_t> moved_;
  Vector surprises_ = Vector(problem_.size());
};

}  // namespace

std::vector<Valley> leapsFrom(const Problem& problem, const Valley& valley, Random& random) {
  Leaps leaps(problem, valley, random);
  leaps.survey();
  leaps.probe();
  auto chosen = leaps.mostPromising();
  if (auto telling = leaps.mostTelling()) chosen.push_back(std::move(*telling));
  return chosen;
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
