#include "live/link.h"

#include "base/map_channels.h"

namespace trimpot::live {
namespace {

BusBuffers buffersOf(std::size_t channels, Frames frames) {
  return {std::array{Bus{.channels = static_cast<int>(channels)}}, static_cast<int>(frames)};
}

}  // namespace

void Link::refit(Frames lag) {
  Processor& processor = stage_.processor();
  const Buses& buses = processor.buses();
  const int block = stage_.instance().timing().block;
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

bool Link::takeGestures() {
  const Frames now = stage_.position();
  return gestures_.take(now, [&](const GestureEvent& event) {
    using enum GestureEvent::Kind;
    if (event.kind == hold || event.kind == release) stage_.scheduler().hold(event.id, event.kind == hold, now);
    const bool hasValue = event.kind == move || event.kind == set;
    return !hasValue || !event.isNewToPlugin || stage_.plugin().mailbox().deliver({event.id, event.value});
  });
}

bool Link::flushGestures() {
  const bool isDone = takeGestures();
  stage_.instance().runAudio([this] { stage_.drain(1); });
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
      takeGestures();
      const Block block = stage_.plan(frames - done);
      length = block.frames;
      processor.inputs.clear(length);
      mapChannels(from.all, from.start + done, processor.inputs[mainInput_], 0, length);
      mapChannels(sidechain.all, sidechain.start + done, processor.inputs[sidechainInput_], 0, length);
      stage_.process(block);
    }
    mapChannels(processor.outputs[mainOutput_], 0, to->all, to->start + done, length);
  }
  position_.store(stage_.position(), std::memory_order_relaxed);
}

}  // namespace trimpot::live
