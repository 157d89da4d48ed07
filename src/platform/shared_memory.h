#pragma once

#include <cstddef>
#include <span>

#include "platform/descriptor.h"

namespace trimpot {

/// Memory that two processes both see, and that either can grow.
class SharedMemory {
 public:
  SharedMemory();
  explicit SharedMemory(Descriptor file) : file_(std::move(file)) {}
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  /// `count` values from the one at `first` on. Spans that were taken earlier may end here.
  template <class Value>
  std::span<Value> view(std::size_t first, std::size_t count) {
    return {static_cast<Value*>(reserve((first + count) * sizeof(Value))) + first, count};
  }
  /// Gives all its pages back to the system if it holds more than `most` bytes. What they held is then undefined.
  void trim(std::size_t most);
  int descriptor() const { return file_.get(); }

 private:
  void* reserve(std::size_t bytes);

  Descriptor file_;
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace trimpot
