#pragma once

#include <utility>

namespace trimpot {

/// Owns a file descriptor, or on Windows a handle.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int fd) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  /// Another descriptor of the same open file, which no child process inherits.
  static Descriptor copyOf(int fd);

  int get() const { return fd_; }
  /// Leaves closing it to the caller.
  int release() { return std::exchange(fd_, -1); }
  explicit operator bool() const { return fd_ >= 0; }

 private:
  int fd_ = -1;
};

}  // namespace trimpot
