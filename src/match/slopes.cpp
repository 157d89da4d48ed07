#include "match/slopes.h"

#include <algorithm>
#include <numeric>

namespace trimpot::matching {
namespace {

// The step within `radius` that minimises 2 gradient·step + step·Gram·step, along the eigenvectors of the Gram matrix.
Vector dampedStep(const Eigenpairs& gram, const Vector& gradient, double radius) {
  Vector along, step(gradient.size());
  for (const Vector& direction : gram.vectors) along.push_back(-dot(direction, gradient));
  if (along.empty() || !(gram.values.back() > 0)) return step;
  const auto part = [&](std::size_t i, double damping) { return along[i] / (std::max(gram.values[i], 0.0) + damping); };
  const auto lengthAt = [&](double damping) {
    double sum = 0;
    for (std::size_t i = 0; i < along.size(); ++i) sum += part(i, damping) * part(i, damping);
    return std::sqrt(sum);
  };
  double damping = gram.values.back() * 1e-10;
  while (lengthAt(damping) > radius) damping *= 1.3;
  for (std::size_t i = 0; i < along.size(); ++i) addScaled(step, part(i, damping), gram.vectors[i]);
  return step;
}

Vector pick(const Vector& all, std::span<const std::size_t> places) {
  Vector picked;
  for (const std::size_t place : places) picked.push_back(all[place]);
  return picked;
}

}  // namespace

Slopes::Slopes(const Problem& problem, const Trial& at, double reach, double wideReach, Random& random)
    : problem_(&problem) {
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (!problem.areLists[i]) knobs_.push_back(i);
  }
  columns_.assign(knobs_.size(), Vector(at.residual.size()));
  std::vector<std::size_t> open(knobs_.size());
  std::iota(open.begin(), open.end(), 0);
  for (double distance = reach; !open.empty(); distance = wideReach) {
    Matrix points;
    for (const std::size_t k : open) {
      const std::size_t i = knobs_[k];
      const double move = std::max(distance, problem.counts[i] > 1 ? 1.0 / (problem.counts[i] - 1) : 0);
      const bool goesUp = at.point[i] < move || (at.point[i] <= 1 - move && random.below(2) == 0);
      points.emplace_back(at.point)[i] = problem.snapped(i, at.point[i] + (goesUp ? move : -move));
    }
    const auto trials = problem.evaluate(points);
    std::vector<std::size_t> still;
    for (std::size_t j = 0; j < open.size(); ++j) {
      const double moved = points[j][knobs_[open[j]]] - at.point[knobs_[open[j]]];
      if (trials[j].hasFailed() || moved == 0) continue;
      if (trials[j].residual == at.residual && distance < wideReach / 2) still.push_back(open[j]);
      std::ranges::transform(trials[j].residual, at.residual, columns_[open[j]].begin(),
                             [&](double there, double here) { return (there - here) / moved; });
    }
    open = std::move(still);
  }
  gram_.assign(knobs_.size(), Vector(knobs_.size()));
  for (std::size_t a = 0; a < knobs_.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b) gram_[a][b] = gram_[b][a] = dot(columns_[a], columns_[b]);
  }
}

Matrix Slopes::gramOf(std::span<const std::size_t> knobs) const {
  Matrix part;
  for (const std::size_t k : knobs) part.push_back(pick(gram_[k], knobs));
  return part;
}

void Slopes::learn(const Trial& from, const Trial& to) {
  Vector step = pick(to.point, knobs_), surprise = to.residual, overlap;
  addScaled(step, -1, pick(from.point, knobs_));
  const double squared = dot(step, step);
  if (to.hasFailed() || squared == 0) return;
  addScaled(surprise, -1, from.residual);
  for (std::size_t k = 0; k < step.size(); ++k) addScaled(surprise, -step[k], columns_[k]);
  for (std::size_t k = 0; k < step.size(); ++k) {
    overlap.push_back(dot(columns_[k], surprise));
    addScaled(columns_[k], step[k] /= squared, surprise);
  }
  const double size = dot(surprise, surprise);
  for (std::size_t a = 0; a < step.size(); ++a) {
    for (std::size_t b = 0; b < step.size(); ++b)
      gram_[a][b] += overlap[a] * step[b] + overlap[b] * step[a] + size * step[a] * step[b];
  }
}

Matrix Slopes::stepsFrom(const Trial& from, std::span<const double> radii) const {
  std::vector<std::size_t> free;
  Vector gradient;
  for (std::size_t k = 0; k < knobs_.size(); ++k) {
    const double slope = dot(columns_[k], from.residual), place = from.point[knobs_[k]];
    if ((place <= 0 && slope > 0) || (place >= 1 && slope < 0)) continue;  // It is pressed against its end.
    free.push_back(k);
    gradient.push_back(slope);
  }
  const Eigenpairs gram = eigenpairsOf(gramOf(free));
  Matrix points;
  for (const double radius : radii) {
    const Vector step = dampedStep(gram, gradient, radius);
    Vector& point = points.emplace_back(from.point);
    for (std::size_t j = 0; j < free.size(); ++j) {
      const std::size_t i = knobs_[free[j]];
      point[i] = problem_->snapped(i, point[i] + step[j]);
    }
  }
  return points;
}

Vector Slopes::promiseOf(std::span<const Trial> trials, std::span<const std::size_t> moved, double radius) const {
  Vector promises;
  for (std::size_t j = 0; j < trials.size(); ++j) {
    double& promise = promises.emplace_back(trials[j].cost);
    if (trials[j].hasFailed()) continue;
    std::vector<std::size_t> others;
    Vector gradient;
    for (std::size_t k = 0; k < knobs_.size(); ++k) {
      if (knobs_[k] == moved[j]) continue;
      others.push_back(k);
      gradient.push_back(dot(columns_[k], trials[j].residual));
    }
    const Matrix gram = gramOf(others);
    const Vector step = dampedStep(eigenpairsOf(gram), gradient, radius);
    for (std::size_t k = 0; k < step.size(); ++k) promise += step[k] * (2 * gradient[k] + dot(gram[k], step));
  }
  return promises;
}

double Slopes::surpriseOf(const Trial& from, const Trial& to, std::size_t moved) const {
  if (to.hasFailed()) return 0;
  Vector change = to.residual;
  addScaled(change, -1, from.residual);
  const auto k = static_cast<std::size_t>(std::ranges::find(knobs_, moved) - knobs_.begin());
  const bool hasSlope = k < knobs_.size() && gram_[k][k] > 0;
  return dot(change, change) - (hasSlope ? std::pow(dot(change, columns_[k]), 2) / gram_[k][k] : 0);
}

Vector Slopes::stiffness(double distance) const {
  constexpr double farthestAmends = 0.4;
  Vector costs(problem_->size());
  for (std::size_t k = 0; k < knobs_.size(); ++k) {
    Trial moved{.residual = Vector(columns_[k].size()), .cost = gram_[k][k] * distance * distance};
    addScaled(moved.residual, distance, columns_[k]);
    costs[knobs_[k]] = promiseOf({&moved, 1}, {&knobs_[k], 1}, farthestAmends).front();
  }
  return costs;
}

}  // namespace trimpot::matching
