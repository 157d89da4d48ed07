#include "client/courier.h"

#include <algorithm>
#include <cmath>
#include <thread>

#include "base/fail.h"
#include "base/samples.h"
#include "render/shared_audio.h"

namespace trimpot {
namespace {

// Where the plugin waits for a long copy, a second core takes half of it.
template <class Work>
void inHalves(std::size_t count, Work work) {
  constexpr std::size_t worthAThread = 1 << 19;
  if (count < worthAThread) return work(0, count);
  std::jthread other;
  try {
    other = std::jthread([&] { work(0, count / 2); });
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): this thread does it all.
  }
  const std::size_t first = other.joinable() ? count / 2 : 0;
  work(first, count - first);
}

void requireFinite(const float* samples, const SharedAudio& place, const char* name) {
  const std::span all(samples, place.channels * place.frames);
  const std::size_t at = std::ranges::find_if(all, [](float sample) { return !std::isfinite(sample); }) - all.begin();
  if (at == all.size()) return;
  fail("{} has {} at sample {} of channel {}. Give finite samples; numpy.nan_to_num mends them", name, all[at],
       at % place.frames, at / place.frames);
}

void copyChannels(const float* from, const SharedAudio& place, float* into, std::size_t stride, std::size_t count) {
  for (int i = 0; i < place.channels; ++i) std::copy_n(from + i * place.stride, count, into + i * stride);
}

}  // namespace

void copyIn(SharedMemory& memory, const float* samples, const SharedAudio& place, const char* name) {
  float* shared = channelOf(memory, place, 0);
  std::atomic<bool> isFinite{true};
  inHalves(place.end() - place.start, [&](std::size_t first, std::size_t count) {
    if (!copyIfFinite({samples + first, count}, shared + first)) isFinite = false;
  });
  if (!isFinite) requireFinite(shared, place, name);
}

void copyOut(SharedMemory& memory, const SharedAudio& place, std::size_t first, std::size_t frames, float* into) {
  const float* from = channelOf(memory, place, 0) + first;
  inHalves(frames, [&](std::size_t start, std::size_t count) {
    copyChannels(from + start, place, into + start, frames, count);
  });
}

AudioInput Courier::bring(const float* samples, int channels, std::size_t frames, int rate, const char* name) {
  const SharedAudio place{inputs_.empty() ? 0 : inputs_.back().place.end(), frames, channels, rate, frames};
  inputs_.push_back({samples, place, name});
  longest_ = std::max(longest_, frames);
  channelOf(memory_, place, 0);  // If there is no room for it, nothing is asked of the worker.
  return {.shared = place, .isArriving = true};
}

void Courier::carryInputs(AudioFlow& flow) {
  constexpr std::size_t piece = 8192;
  while (brought_ < longest_) {
    bool isFinite = true;
    for (const auto& [samples, place, name] : inputs_) {
      const std::size_t first = std::min(brought_, place.frames), count = std::min(piece, place.frames - first);
      for (int i = 0; i < place.channels; ++i)
        isFinite &= copyIfFinite({samples + i * place.frames + first, count}, channelOf(memory_, place, i) + first);
    }
    brought_ = isFinite ? brought_ + piece : AudioFlow::withdrawn;
    flow.inputFrames.store(brought_, std::memory_order_release);
  }
  // A worker that has been started anew must hear of it too.
  if (flow.inputFrames.load(std::memory_order_relaxed) != brought_) flow.inputFrames = brought_;
}

void Courier::deliver(const SharedAudio& mix) {
  const std::size_t end = std::min(mix.frames, output_.frames);
  if (mix.channels != output_.channels || end <= delivered_) return;
  copyChannels(channelOf(memory_, mix, 0) + delivered_, mix, output_.samples + delivered_, output_.frames,
               end - delivered_);
  delivered_ = end;
}

void Courier::carry(AudioFlow& flow) {
  carryInputs(flow);
  if (const std::size_t frames = flow.outputFrames.load(std::memory_order_acquire))
    deliver(
        {.start = flow.outputStart, .stride = flow.outputStride, .channels = flow.outputChannels, .frames = frames});
}

void Courier::checkInputs() const {
  if (brought_ != AudioFlow::withdrawn) return;
  for (const auto& [samples, place, name] : inputs_) requireFinite(samples, place, name);
  fail("the audio changed while it was being read. Give a copy of it");
}

}  // namespace trimpot
