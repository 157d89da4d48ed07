#include "timeline/playhead.h"

#include <algorithm>

namespace trimpot {

Playhead::Playhead(std::span<const Pass> passes, std::size_t room) : passes_(2 * (passes.size() + room + 1)) {
  for (const Pass& each : passes) add(each);
}

void Playhead::add(const Pass& pass) {
  const std::size_t count = count_.load(std::memory_order_relaxed);
  passes_[count % passes_.size()] = pass;
  count_.store(count + 1, std::memory_order_release);
}

std::vector<Pass> Playhead::passes() const {
  const std::size_t count = count_.load(std::memory_order_acquire);
  std::vector<Pass> kept(std::min(count - 1, passes_.size() / 2));
  for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = pass(count - kept.size() + i);
  return kept;
}

Frames Playhead::firstJump(Frames before) const {
  for (Stretch stretch = at(0); stretch.start < before; stretch = at(stretch.end)) {
    if (!stretch.rolls || stretch.from != stretch.start) return stretch.start;
    if (stretch.end == never) break;
  }
  return before;
}

Playhead::Stretch Playhead::at(Frames time) const {
  const std::size_t count = count_.load(std::memory_order_acquire);
  std::size_t low = count - std::min(count, passes_.size() / 2), high = count;
  while (high - low > 1) {
    const std::size_t middle = (low + high) / 2;
    (pass(middle).at <= time ? low : high) = middle;
  }
  const auto& [start, from, rolls, loopStart, loopEnd] = pass(low);
  Stretch stretch{start, high < count ? pass(high).at : never, from, rolls};
  if (!rolls || loopEnd <= loopStart || from >= loopEnd) return stretch;
  const Frames firstEnd = start + loopEnd - from;
  if (time >= firstEnd) {
    stretch.start = time - (time - firstEnd) % (loopEnd - loopStart);
    stretch.from = loopStart;
  }
  stretch.end = std::min(stretch.end, stretch.start + loopEnd - stretch.from);
  return stretch;
}

}  // namespace trimpot
