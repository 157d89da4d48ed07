#include "render/source_feeder.h"

namespace trimpot {

SourceFeeder::SourceFeeder(std::span<const ProjectGraph::Source> sources) {
  for (const auto& source : sources) {
    feeds_.push_back({source});
    pointers_.reserve(source.ring->channels().size());
  }
}

bool SourceFeeder::fill(const Graph& graph) {
  bool moved = false;
  for (Feed& feed : feeds_) moved = fill(feed, graph.batchAt(feed.length)) || moved;
  return moved;
}

bool SourceFeeder::fill(Feed& feed, Frames batch) {
  Ring& ring = *feed.source.ring;
  if (feed.hasEnded || ring.room() < batch) return false;
  const auto ready = static_cast<Frames>(std::min<std::size_t>(feed.source.audio->ready(), batch));
  if (ready == 0) return false;
  const Frames start = ring.writeIndex(), wanted = std::min(ready, ring.capacity() - start);
  pointers_.clear();
  for (float* channel : ring.channels()) pointers_.push_back(channel + start);
  const auto count = static_cast<Frames>(feed.source.audio->read(pointers_, wanted));
  ring.write(count, [](Frames, Frames, Frames) {});
  feed.length += count;
  feed.hasEnded = count < wanted;
  if (feed.hasEnded) ring.end();
  return count > 0 || feed.hasEnded;
}

Frames SourceFeeder::length() const {
  Frames longest = 0;
  for (const Feed& feed : feeds_) longest = std::max(longest, feed.source.setsLength ? feed.length : 0);
  return longest;
}

bool SourceFeeder::isInMemory() const {
  return std::ranges::all_of(feeds_, [](const Feed& feed) { return feed.source.audio->isInMemory(); });
}

bool SourceFeeder::isDry() const {
  return std::ranges::any_of(feeds_, [](const Feed& feed) { return feed.source.audio->ready() == 0; });
}

bool SourceFeeder::hasEnded() const {
  return std::ranges::all_of(feeds_, [](const Feed& feed) { return feed.hasEnded || !feed.source.setsLength; });
}

}  // namespace trimpot
