#include "live/link.h"

#include "engine/fit.h"

namespace trimpot::live {
namespace {

BusBuffers buffersOf(std::size_t channels, Frames frames) {
  return {std::array{Bus{.channels = static_cast<int>(channels)}}, static_cast<int>(frames)};
}

}  // namespace

void Link::refit(Frames lag) {
  Processor& processor = stage_.processor();
  const Buses& buses = processor.buses();
  const int block = stage_.driver().timing().block;
  mainInput_ = buses.mainInput();
  sidechainInput_ = sidechainChannels_ > 0 ? buses.sidechain() : -1;
  mainOutput_ = buses.mainOutput();
  output_.emplace(buffersOf(processor.outputs[mainOutput_].size(), block));
  if (std::exchange(lag_, lag) == lag) return;
  sidechain_.emplace(buffersOf(sidechainChannels_, block));
  sidechainHistory_.emplace(buffersOf(sidechainChannels_, lag));
  historyAt_ = 0;
}

Channels Link::delayed(Channels sidechain, int frames) {
  if (lag_ == 0 || sidechainChannels_ == 0) return sidechain;
  const auto history = (*sidechainHistory_)[0], result = (*sidechain_)[0];
  for (std::size_t channel = 0; channel < result.size(); ++channel) {
    for (Frames i = 0, at = historyAt_; i < frames; ++i, at = at + 1 < lag_ ? at + 1 : 0) {
      result[channel][i] = std::exchange(history[channel][at], sidechain.all[channel][sidechain.start + i]);
    }
  }
  historyAt_ = (historyAt_ + frames) % lag_;
  return {result};
}

bool Link::takeCues() {
  const Frames now = stage_.position();
  return cues_.take(now, [&](const Cue& cue) {
    using enum Cue::Kind;
    if (cue.kind == hold || cue.kind == release) stage_.sequencer().hold(cue.id, cue.kind == hold, now);
    const bool hasValue = cue.kind == move || cue.kind == set;
    return !hasValue || !cue.isNewToPlugin || stage_.plugin().mailbox().deliver({cue.id, cue.value});
  });
}

bool Link::flushCues() {
  const bool isDone = takeCues();
  stage_.driver().thread().run([this] { stage_.drain(1); });
  return isDone;
}

void Link::play(Frames clock, int frames, Channels from, Channels sidechain, std::optional<Channels> to) {
  Processor& processor = stage_.processor();
  sidechain = delayed(sidechain, frames);
  if (!to) to = output();
  if (stage_.position() < clock - lag_) stage_.skipTo(clock - lag_);

  for (int done = 0, length = 0; done < frames; done += length) {
    if (const Frames early = stage_.position() - (clock + done - lag_); early > 0) {
      length = static_cast<int>(std::min<Frames>(early, frames - done));
      stage_.drain(length);
    } else {
      takeCues();
      const Block block = stage_.plan(frames - done);
      length = block.frames;
      processor.inputs.clear(length);
      fit(from.all, from.start + done, processor.inputs[mainInput_], 0, length);
      fit(sidechain.all, sidechain.start + done, processor.inputs[sidechainInput_], 0, length);
      stage_.process(block);
    }
    fit(processor.outputs[mainOutput_], 0, to->all, to->start + done, length);
  }
  position_.store(stage_.position(), std::memory_order_relaxed);
}

}  // namespace trimpot::live
