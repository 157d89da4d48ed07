#pragma once

#include <vector>

#include "platform/audio_flow.h"
#include "platform/shared_memory.h"
#include "project/project.h"

namespace trimpot {

/// Copies an array of channels that lie end to end into its place. Throws `InputError` for a sample that is not finite.
void copyIn(SharedMemory& memory, const float* samples, const SharedAudio& place, const char* name);
/// Copies `frames` of each channel from `first` on, and lays them end to end.
void copyOut(SharedMemory& memory, const SharedAudio& place, std::size_t first, std::size_t frames, float* into);

/// Copies one render's arrays into shared memory, and its mix out, while the worker is already at work on it.
class Courier {
 public:
  explicit Courier(SharedMemory& memory) : memory_(memory) {}

  /// Gives the array a place after those before it. It must outlive the render.
  AudioInput bring(const float* samples, int channels, std::size_t frames, int rate, const char* name);
  /// Where the mix goes, as far as it fits, if it turns out to have that many channels.
  void deliverTo(float* samples, int channels, std::size_t frames) { output_ = {samples, channels, frames}; }

  /// Does what can be done by now. Call it at least once after the request has gone.
  void carry(AudioFlow& flow);
  /// Throws `InputError` if an input was withdrawn, for a sample that is not finite.
  void checkInputs() const;
  /// Copies what it has not yet had of the mix.
  void deliver(const SharedAudio& mix);

 private:
  struct Input {
    const float* samples;
    SharedAudio place;
    const char* name;
  };
  struct Output {
    float* samples = nullptr;
    int channels = 0;
    std::size_t frames = 0;
  };
  void carryInputs(AudioFlow& flow);

  SharedMemory& memory_;
  std::vector<Input> inputs_;
  Output output_;
  std::size_t longest_ = 0, brought_ = 0, delivered_ = 0;
};

}  // namespace trimpot
