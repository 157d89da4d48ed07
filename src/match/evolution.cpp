#include "match/evolution.h"

#include <algorithm>
#include <numeric>

namespace trimpot::matching {
namespace {

// How much each of the better half counts, and the rates of learning that follow from that.
struct Rates {
  explicit Rates(double size) : population(4 + 2 * std::lround(1.5 * std::log(size))) {
    for (std::size_t rank = 1; rank <= population / 2; ++rank)
      weights.push_back(std::log((static_cast<double>(population) + 1) / 2 / static_cast<double>(rank)));
    const double sum = std::reduce(weights.begin(), weights.end());
    for (double& weight : weights) weight /= sum;
    mass = 1 / dot(weights, weights);
    path = (4 + mass / size) / (size + 4 + 2 * mass / size);
    spread = (mass + 2) / (size + mass + 5);
    rankOne = 2 / ((size + 1.3) * (size + 1.3) + mass);
    rankMany = std::min(1 - rankOne, 2 * (mass - 1.75 + 1 / mass) / ((size + 2) * (size + 2) + mass));
    usualLength = std::sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size * size));
  }

  std::size_t population;
  Vector weights;
  double mass = 0, path = 0, spread = 0, rankOne = 0, rankMany = 0, usualLength = 0;
};

void follow(Vector& path, double rate, double mass, const Vector& step) {
  for (double& part : path) part *= 1 - rate;
  addScaled(path, std::sqrt(rate * (2 - rate) * mass), step);
}

}  // namespace

void evolve(const Problem& problem, Vector mean, double spread, Random& random) {
  const std::size_t size = problem.size();
  const Rates rates(static_cast<double>(size));
  Matrix covariance(size, Vector(size));
  for (std::size_t i = 0; i < size; ++i) covariance[i][i] = 1;
  Vector path(size), spreadPath(size);
  double least = HUGE_VAL;
  for (std::size_t idle = 0; idle < 15 + size; ++idle) {
    const Eigenpairs shape = eigenpairsOf(covariance);
    if (!(spread * std::sqrt(shape.values.back()) > 1e-5)) return;
    Matrix steps, whiteSteps, points;
    for (std::size_t j = 0; j < rates.population; ++j) {
      Vector &step = steps.emplace_back(size), &white = whiteSteps.emplace_back(size);
      for (std::size_t k = 0; k < size; ++k) {
        const double drawn = random.normal();
        addScaled(white, drawn, shape.vectors[k]);
        addScaled(step, drawn * std::sqrt(std::max(shape.values[k], 0.0)), shape.vectors[k]);
      }
      Vector& point = points.emplace_back(size);
      // Each end is a mirror, so the cloud never meets a flat cost outside the cube.
      for (std::size_t i = 0; i < size; ++i)
        point[i] = problem.snapped(i, std::abs(std::remainder(mean[i] + spread * step[i], 2)));
    }
    const auto trials = problem.evaluate(points);
    std::vector<std::size_t> order(trials.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t j) { return trials[j].cost; });
    if (trials[order[0]].cost < least) std::tie(least, idle) = std::pair(trials[order[0]].cost, 0);

    Vector step(size), white(size);
    for (std::size_t rank = 0; rank < rates.weights.size(); ++rank) {
      addScaled(step, rates.weights[rank], steps[order[rank]]);
      addScaled(white, rates.weights[rank], whiteSteps[order[rank]]);
    }
    addScaled(mean, spread, step);
    follow(path, rates.path, rates.mass, step);
    follow(spreadPath, rates.spread, rates.mass, white);
    for (std::size_t i = 0; i < size; ++i) {
      for (double& part : covariance[i]) part *= 1 - rates.rankOne - rates.rankMany;
      addScaled(covariance[i], rates.rankOne * path[i], path);
      for (std::size_t rank = 0; rank < rates.weights.size(); ++rank)
        addScaled(covariance[i], rates.rankMany * rates.weights[rank] * steps[order[rank]][i], steps[order[rank]]);
    }
    const double excess = std::sqrt(dot(spreadPath, spreadPath)) / rates.usualLength - 1;
    spread = std::min(spread * std::exp(rates.spread / (1 + rates.spread) * excess), 0.5);
  }
}

}  // namespace trimpot::matching
