#include "verify/comparison.h"

#include <algorithm>
#include <cmath>

namespace trimpot::verify {
namespace {

// How many takes of a random job show its spread, before any is set beside them.
constexpr std::size_t takesForSpread = 7;
// A difference counts once it has outlasted this many careful takes, since each can only widen their spread.
constexpr std::size_t takesToConfirm = 4, variedTakesToConfirm = 10;
// Varied takes may agree by chance, if the plugin works in blocks of its own.
constexpr std::size_t variedTakesToAgree = 4;
// By how much a residual must exceed the spread of the takes.
constexpr double residualMargin = 4;
// Levels within 0.1 dB of each other are the same.
constexpr double levelMargin = 0.012;

struct LevelRange {
  double low = HUGE_VAL, high = 0;

  double width() const { return high - low; }
  double gapTo(const LevelRange& other) const { return std::max(low - other.high, other.low - high); }
};

// Of each tile, over the takes made so far that `counts`.
std::vector<LevelRange> rangesOf(Takes& takes, std::size_t tiling,
                                 const std::function<bool(std::size_t)>& counts = {}) {
  std::vector<LevelRange> ranges;
  for (std::size_t take = 0; take < takes.count(); ++take) {
    if (counts && !counts(take)) continue;
    const analysis::Tiling& levels = takes.levels(take)[tiling];
    ranges.resize(std::max(ranges.size(), levels.size()));
    for (std::size_t tile = 0; tile < levels.size(); ++tile)
      ranges[tile] = {std::min<double>(ranges[tile].low, levels[tile]),
                      std::max<double>(ranges[tile].high, levels[tile])};
  }
  return ranges;
}

// The widest gap between two sets of ranges, of those that are wider than both their ranges and than `least`.
double widestGap(const std::vector<LevelRange>& ones, const std::vector<LevelRange>& others, double least) {
  double widest = 0;
  for (std::size_t tile = 0; tile < std::min(ones.size(), others.size()); ++tile) {
    const LevelRange &one = ones[tile], &other = others[tile];
    const double gap = one.gapTo(other);
    if (gap > std::max({one.width(), other.width(), levelMargin * std::max(one.high, other.high), least}))
      widest = std::max(widest, gap);
  }
  return widest;
}

// How far one take can stand apart from the rest, as when a free-running LFO happens to peak in a tile.
double widestStray(Takes& takes, std::size_t tiling) {
  double widest = 0;
  for (std::size_t apart = 0; apart < takes.count(); ++apart) {
    widest = std::max(widest, widestGap(rangesOf(takes, tiling, [=](std::size_t take) { return take == apart; }),
                                        rangesOf(takes, tiling, [=](std::size_t take) { return take != apart; }), 0));
  }
  return widest;
}

// What lies between all the levels of one way and all those of the other, in the tile where that is most.
double differenceInLevels(Takes& given, Takes& careful) {
  const double level = referenceLevel(given.sound(0), careful.sound(0));
  const bool mayBeStray = careful.areVaried() && careful.count() >= variedTakesToAgree;
  double widest = 0;
  for (std::size_t tiling = 0; tiling < given.levels(0).size(); ++tiling) {
    const double least = std::max(tolerance * level, mayBeStray ? 2 * widestStray(careful, tiling) : 0);
    widest = std::max(widest, widestGap(rangesOf(given, tiling), rangesOf(careful, tiling), least));
  }
  return widest / level;
}

// How far the worst given take is from the careful one that is nearest to it.
double differenceInSamples(Takes& given, Takes& careful) {
  const std::size_t distinct = given.spread() == 0 ? 1 : given.count();
  double worst = 0;
  for (std::size_t one = 0; one < distinct; ++one) {
    double nearest = HUGE_VAL;
    for (std::size_t other = 0; other < careful.count(); ++other)
      nearest = std::min(nearest, residual(given.sound(one), careful.sound(other)));
    worst = std::max(worst, nearest);
  }
  return worst;
}

bool isSteady(const Takes& takes) { return takes.spread() <= tolerance; }

// As the takes stand, after `count` careful ones at least.
Comparison weigh(Takes& given, Takes& careful, std::size_t count) {
  careful.sound(count - 1);
  given.sound(0);
  if (const double apart = differenceInSamples(given, careful); apart <= tolerance) return {true, apart};

  // Made after the careful take, this one also shows chance that is seeded from the clock.
  if (count <= 2 && isSteady(given)) given.sound(given.count());
  if (!isSteady(given)) given.sound(takesForSpread + count - 2);
  // A way that always gives one result shows that the plugin is not random, and so the other must give it too.
  const double spread = careful.areVaried()   ? std::max(careful.spread(), careful.count() > 1 ? 0 : given.spread())
                          : careful.count() > 1 ? std::min(given.spread(), careful.spread())
                                              : given.spread();
  const double apart = differenceInSamples(given, careful);
  if (apart > std::max(tolerance, residualMargin * spread)) return {false, apart};
  const double gap = differenceInLevels(given, careful);
  return {gap == 0, gap, true};
}

// A race gives the right result at some times and not at others, which one careful take cannot tell from chance.
bool mayHideRace(Takes& given, Takes& careful) {
  if (isSteady(given) || careful.count() > 1) return false;
  for (std::size_t take = 0; take < given.count(); ++take) {
    if (residual(given.sound(take), careful.sound(0)) <= tolerance) return true;
  }
  return false;
}

bool isConfirmed(const Takes& given, const Takes& careful) {
  if (careful.areVaried()) return careful.count() >= (isSteady(careful) ? variedTakesToAgree : variedTakesToConfirm);
  return careful.count() >= (isSteady(given) ? 2 : takesToConfirm);
}

}  // namespace

std::optional<Comparison> findSame(Takes& given, Takes& careful, std::size_t mostTakes) {
  for (std::size_t count = 1; count <= mostTakes; ++count) {
    const Comparison found = weigh(given, careful, count);
    if (found.isSame && !mayHideRace(given, careful)) return found;
  }
  return {};
}

Comparison compare(Takes& given, Takes& careful) {
  for (std::size_t count = 1;; ++count) {
    const Comparison found = weigh(given, careful, count);
    if (found.isSame ? !mayHideRace(given, careful) : count > 1 && isConfirmed(given, careful)) return found;
  }
}

double loudnessSpread(Takes& takes) {
  LevelRange range;
  for (std::size_t take = 0; take < takes.count(); ++take) {
    const double level = referenceLevel(takes.sound(take), {});
    range = {std::min(range.low, level), std::max(range.high, level)};
  }
  return range.high / range.low;
}

}  // namespace trimpot::verify
