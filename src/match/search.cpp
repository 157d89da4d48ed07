#include "match/search.h"

#include <algorithm>

#include "match/delay.h"
#include "match/evolution.h"

namespace trimpot::matching {
namespace {

// By loss: an error that leaves nothing to hear.
constexpr std::array metErrors{-100.0, 0.003, 0.003, -HUGE_VAL};

Trial& cheapestOf(std::vector<Trial>& trials) { return *std::ranges::min_element(trials, {}, &Trial::cost); }

}  // namespace

Search::Search(Takes& takes, const std::vector<FreeAxis>& axes, const analysis::Sound& target, const Options& options,
               bool isInstrument)
    : takes_(takes),
      axes_(axes),
      target_(target),
      options_(options),
      isInstrument_(isInstrument),
      isStyle_(options.loss == "style"),
      mayMatchWaveform_(options.loss == "waveform" || (options.loss.empty() && !isInstrument)),
      random_(options.seed) {
  constexpr std::size_t fewestForSlope = 12;
  for (const Axis& axis : axes) {
    shape_.counts.push_back(axis.count);
    shape_.areLists.push_back(axis.count > 0 && (axis.isList || static_cast<std::size_t>(axis.count) < fewestForSlope));
  }
  takes.shown = options.ownLoss              ? Loss::own
                : isStyle_                   ? Loss::style
                : options.loss == "waveform" ? Loss::waveform
                                             : Loss::spectral;
}

Problem Search::problemBy(Loss loss) {
  Problem problem = shape_;
  problem.evaluate = [this, loss](const Matrix& points) {
    const Loss last = this->loss();
    const bool isLast = last != Loss::spectral || !mayMatchWaveform_;
    if (isLast && takes_.best(last).error(last) < metErrors.at(static_cast<int>(last))) throw SearchOver();
    return takes_.evaluate(points, loss);
  };
  return problem;
}

// Lists keep their starting values, since one at random may switch off all that the knobs do.
Vector Search::randomPoint(double margin) {
  Vector point;
  for (std::size_t i = 0; i < axes_.size(); ++i)
    point.push_back(shape_.areLists[i] ? axes_[i].start
                                       : shape_.snapped(i, std::lerp(margin, 1 - margin, random_.uniform())));
  return point;
}

void Search::alignTo(Frames offset) {
  if (!isStyle_)
    takes_.setLength(static_cast<double>(static_cast<Frames>(target_.frames()) - std::min<Frames>(offset, 0)) /
                     target_.rate);
  takes_.judgeBy({target_, offset, isStyle_});
}

// The settings as they are, twice; the middle of each knob; and one point at random.
std::vector<Trial> Search::begin(Loss guide) {
  Vector own;
  for (const Axis& axis : axes_) own.push_back(axis.start);
  alignTo(0);
  auto first = takes_.render({own, own, randomPoint(0.5), randomPoint(0.2)});
  if (std::ranges::all_of(first, [](const Takes::Take& take) { return take.failure.has_value(); }))
    raise(first.front().failure.value());
  if (first[0].sound.channels != first[1].sound.channels && options_.loss.empty()) mayMatchWaveform_ = false;
  std::vector<analysis::Sound> sounds;
  for (const auto& take : std::span(first).subspan(1)) {
    if (!take.failure) sounds.push_back(take.sound);
  }
  const std::size_t width = sounds.empty() ? 1 : sounds.front().channels.size(), wanted = target_.channels.size();
  if (!isStyle_ && width != wanted && width != 1 && wanted != 1)
    fail("the target has {} channels, and the plugin puts out {}. Give a target of that width, or of one channel",
         wanted, width);
  if (!isStyle_) alignTo(delayOf(sounds, target_, isInstrument_));
  takes_.fixPreroll(first);
  auto trials = takes_.score(std::move(first), guide);
  if (cheapestOf(trials).hasFailed()) raise(takes_.failures().front());
  firstCost_ = cheapestOf(trials).cost;
  return trials;
}

// The first takes may have had a slower attack than the target, or another phase. True if the delay has changed.
bool Search::realign() {
  const Takes::Take& best = takes_.best(Loss::spectral);
  const Frames old = takes_.judge().offset(), found = delayOf({&best.sound, 1}, target_, isInstrument_);
  if (found == old || (old == 0 && std::abs(found) > target_.rate / 200)) return false;
  const Judge other(target_, found, false);
  const bool isBetter =
      mayMatchWaveform_ && other.residualDb(best.sound) < -3
          ? other.residualDb(best.sound) < takes_.best(Loss::waveform).error(Loss::waveform)
          : other.score(best.sound, Loss::spectral).errorDb < best.error(Loss::spectral) || found == 0;
  if (isBetter) alignTo(found);
  return isBetter;
}

// The spectrum has wide valleys, and the waveform narrow but deep ones.
void Search::polish() {
  const double residualDb = takes_.judge().residualDb(takes_.best(Loss::spectral).sound);
  if (residualDb > -3 && options_.loss.empty()) return;
  takes_.shown = Loss::waveform;
  auto [errorDb, residual] = takes_.judge().score(takes_.best(Loss::spectral).sound, Loss::waveform);
  const double cost = dot(residual, residual);
  const double rival = std::pow(10, takes_.best(Loss::waveform).error(Loss::waveform) / 10);
  descend(problemBy(Loss::waveform), {{takes_.best(Loss::spectral).trial.point, std::move(residual), cost}}, 0.1, 0.2,
          2 * rival, random_);
}

void Search::searchValleys(Loss guide, std::vector<Trial> starts) {
  constexpr double firstRadius = 0.3, leastGain = 0.1;
  const Problem problem = problemBy(guide);
  const auto drawStart = [&](std::size_t count) {
    Matrix points;
    for (std::size_t i = 0; i < count; ++i) points.push_back(randomPoint(0.1));
    auto trials = problem.evaluate(points);
    return std::move(cheapestOf(trials));
  };
  starts.push_back(drawStart(axes_.size() * 3 / 2));
  Valley best;
  const auto explore = [&](Valley start, double radius) {
    Valley valley = descend(problem, std::move(start), radius, leastGain, best.bottom.cost, random_);
    if (!(valley.bottom.cost < best.bottom.cost)) return false;
    const bool isNew = valley.bottom.cost < (1 - leastGain / 2) * best.bottom.cost;
    best = std::move(valley);
    if (isNew && guide == Loss::spectral && realign()) best.bottom = takes_.best(guide).trial;
    if (isNew && mayMatchWaveform_) polish();
    return isNew;
  };
  explore({chooseFromLists(problem, cheapestOf(starts), random_)}, firstRadius);
  for (int failures = 0;;) {
    const auto leaps = leapsFrom(problem, best, random_);
    if (std::ranges::any_of(leaps, [&](const Valley& leap) { return explore(leap, firstRadius / 2); })) continue;
    if (explore({best.bottom}, firstRadius / 3) || ++failures % 2 != 0) continue;
    explore({chooseFromLists(problem, drawStart(axes_.size() / 2 + 1), random_)}, firstRadius);
  }
}

void Search::run() {
  const Loss guide = loss() == Loss::waveform ? Loss::spectral : loss();
  auto starts = begin(guide);
  try {
    if (guide != Loss::own) searchValleys(guide, std::move(starts));
    const Problem problem = problemBy(guide);
    for (;;) evolve(problem, chooseFromLists(problem, takes_.best(guide).trial, random_).point, 0.2, random_);
  } catch (const SearchOver&) {  // NOLINT(bugprone-empty-catch): it is how every search ends.
  }
}

int Search::takesToFindUncertain() const { return static_cast<int>(axes_.size() * 5 / 4); }

// A parameter is pinned down if a tenth of its travel, or its next value, makes a difference that stands out from what
// is left of the error, even when the other knobs make up for it.
std::vector<bool> Search::findUncertain() {
  constexpr double distance = 0.1;
  Problem problem = shape_;
  problem.evaluate = [this](Matrix points) {  // What there are no takes left for counts as uncertain.
    const std::size_t wanted = points.size();
    points.resize(std::min<std::size_t>(wanted, std::max(takes_.limit - takes_.count(), 0)));
    auto trials = takes_.evaluate(points, loss());
    trials.resize(wanted);
    return trials;
  };
  const Takes::Take best = takes_.best(loss());
  Trial here = best.trial;
  if (loss() != Loss::own) here.residual = takes_.judge().score(best.sound, loss()).residual;
  if (loss() != Loss::own) here.cost = dot(here.residual, here.residual);

  Vector costs =
      loss() == Loss::own ? Vector(axes_.size()) : Slopes(problem, here, 0.04, distance, random_).stiffness(distance);
  Matrix points;
  std::vector<std::size_t> moved;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (!problem.areLists[i] && loss() != Loss::own) continue;
    const double move = problem.areLists[i] ? 1.0 / std::max(problem.counts[i] - 1, 1) : distance;
    points.emplace_back(here.point)[i] = problem.snapped(i, here.point[i] + (here.point[i] < 0.5 ? move : -move));
    moved.push_back(i);
  }
  auto trials = problem.evaluate(points);
  for (std::size_t j = 0; j < moved.size(); ++j) {
    if (trials[j].hasFailed()) continue;
    addScaled(trials[j].residual, -1, here.residual);
    const bool hasResidual = !trials[j].residual.empty();
    costs[moved[j]] = hasResidual ? dot(trials[j].residual, trials[j].residual) : trials[j].cost - here.cost;
  }
  const double faintest = loss() == Loss::waveform ? 1e-7 : 1e-4;
  const double least = loss() == Loss::own ? (firstCost_ - here.cost) / 1000 : std::max(here.cost / 20, faintest);
  std::vector<bool> uncertain;
  for (const double cost : costs) uncertain.push_back(cost <= least);
  return uncertain;
}

}  // namespace trimpot::matching
