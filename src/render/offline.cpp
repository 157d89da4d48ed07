#include "render/offline.h"

#include "base/quantity.h"

namespace trimpot {

int OfflineRender::widthOf(AutomatedPlugin& stage, int bus) {
  Processor& processor = stage.processor();
  return static_cast<int>(processor.outputs[bus < 0 ? processor.buses().mainOutput() : bus].size());
}

OfflineRender::OfflineRender(std::span<const Link> chain, AudioSource* input, Frames shortest,
                             std::optional<Frames> fixedTail)
    : context_(chain.front().stage->plugin().context()),
      timing_(chain.front().stage->instance().timing()),
      shortest_(shortest),
      outputs_(timing_.rate, fixedTail) {
  Ring* upstream = &addFeed(input);
  for (std::size_t i = 0; i < chain.size(); ++i) {
    AutomatedPlugin& stage = *chain[i].stage;
    std::vector<StageRunner::Output> outputs;
    const auto addOutput = [&](int bus) -> Ring& {
      outputs.push_back({bus, &rings_.emplace_back(std::max(widthOf(stage, bus), 1), timing_.block)});
      return rings_.back();
    };
    for (const auto& [bus, sink] : chain[i].taps) outputs_.add(addOutput(bus), *sink);
    Ring& from = *std::exchange(upstream, i + 1 < chain.size() ? &addOutput(-1) : nullptr);
    Ring* sidechain = chain[i].sidechain ? &addFeed(chain[i].sidechain) : nullptr;
    runners_.emplace_back(stage, from, sidechain, std::move(outputs), context_.vitals.audio(i + 1), [this, i] {
      if (i > 0) runners_[i - 1].wake();
      if (i + 1 < runners_.size()) runners_[i + 1].wake();
      context_.loop.wake();
    });
  }
}

// All stop before any ends, since each wakes its neighbours.
OfflineRender::~OfflineRender() {
  for (auto& runner : runners_) runner.stop();
}

Ring& OfflineRender::addFeed(AudioSource* source) {
  Ring& ring = rings_.emplace_back(source ? source->format().channels : 0, timing_.block);
  feeds_.push_back({source, &ring});
  return ring;
}

// Batches divide the ring, so each is one stretch of it.
bool OfflineRender::fill(Feed& feed, bool mayEnd) {
  if (feed.hasEnded || feed.ring->room() < Ring::batch) return false;
  pointers_.clear();
  for (float* channel : feed.ring->channels()) pointers_.push_back(channel + feed.ring->writeIndex());
  const Frames wanted = Ring::batch - feed.length % Ring::batch;
  const auto count = feed.source ? static_cast<Frames>(feed.source->read(pointers_, wanted)) : 0;
  feed.ring->write(count, [](Frames, Frames, Frames) {});
  feed.length += count;
  feed.hasEnded = mayEnd && count < wanted;
  if (feed.hasEnded) feed.ring->end();
  return count > 0 || feed.hasEnded;
}

void OfflineRender::setLimits() {
  Frames limit = outputs_.wanted();
  for (auto runner = runners_.rbegin(); runner != runners_.rend(); ++runner) {
    runner->setLimit(limit);
    limit += runner->stage().latency() + timing_.block;
  }
}

Frames OfflineRender::reportedTail() {
  Frames sum = 0;
  for (auto& runner : runners_) sum += std::max<Frames>(runner.stage().processor().tail(), 0);
  return sum;
}

void OfflineRender::advance(const std::function<Frames(std::size_t)>& endOf) {
  for (bool moved = true; moved;) {
    moved = false;
    for (Feed& feed : feeds_) {
      while (fill(feed, false)) moved = true;
    }
    for (std::size_t i = 0; i < runners_.size(); ++i) moved = runners_[i].runUpTo(endOf(i)) || moved;
    outputs_.extendInput(feeds_.front().length);
    moved = outputs_.drain() || moved;
  }
}

Frames OfflineRender::run(const std::function<void(Frames)>& progress) {
  const Feed& input = feeds_.front();
  const Frames tail = reportedTail();
  for (;;) {
    bool moved = false;
    for (Feed& feed : feeds_) moved = fill(feed) || moved;
    outputs_.extendInput(std::max(input.length, shortest_));
    if (input.hasEnded) outputs_.endInput(tail);
    moved = outputs_.drain() || moved;
    if (outputs_.isFinished()) break;

    setLimits();
    for (auto& runner : runners_) {
      if (moved) runner.wake();
      runner.serve();
    }
    progress(outputs_.written());
    context_.loop.runOnce(moved ? 0 : 20);
  }

  for (auto& runner : runners_) runner.stop();
  for (auto& runner : runners_) runner.stage().finish(outputs_.written());
  progress(outputs_.written());
  if (outputs_.wasCut()) {
    context_.warn(
        say("the output was not silent {} s after the input's end, and stops there. Give {} "
            "for a length of your own",
            formatNumber(Tail::limit), phrase({"--tail SECONDS", "\"tail\"", "tail=SECONDS", "tail"})));
  }
  return outputs_.written();
}

}  // namespace trimpot
