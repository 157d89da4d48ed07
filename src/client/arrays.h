#pragma once

#include <functional>
#include <vector>

#include "platform/shared_memory.h"
#include "project/project.h"

namespace trimpot {

/// The audio that travels beside a project: arrays in the caller's memory, each with a place in any worker's.
class Arrays {
 public:
  Arrays() = default;
  Arrays(Arrays&&) = default;
  Arrays& operator=(Arrays&&) = default;
  ~Arrays() = default;

  /// Gives what stands for it in the project. The samples must last until `copy`. `name` is for messages.
  AudioInput add(std::vector<const float*> channels, std::size_t frames, int rate, std::string name);
  /// The first place in shared memory that none of them takes.
  std::size_t end() const { return end_; }

  /// Frees the caller to change its samples, or to drop them.
  void copy();
  /// Makes them fit to be written again later. Short ones are copied. Of long ones only a checksum is kept, and `write`
  /// refuses them once they have changed.
  void keep();
  bool areCopied() const { return areCopied_; }

  /// Puts them in their places a piece at a time, and tells `arrived` how many frames of each are there. Throws
  /// `InputError` for a sample that is not finite.
  void write(SharedMemory& memory, const std::function<void(std::size_t frames)>& arrived = {}) const;

 private:
  struct Array {
    std::vector<const float*> channels;
    SharedAudio place;
    std::string name;
  };
  std::size_t checksum() const;
  [[noreturn]] void refuseNonFinite() const;

  std::vector<Array> arrays_;
  std::size_t end_ = 0, longest_ = 0;
  std::vector<float> copies_;
  bool areCopied_ = false;
  std::optional<std::size_t> kept_;
};

/// Copies the frames from `first` to `end` of each channel out of shared memory, into channels `stride` apart.
void copyOut(SharedMemory& memory, const SharedAudio& place, std::size_t first, std::size_t end, float* into,
             std::size_t stride);

}  // namespace trimpot
