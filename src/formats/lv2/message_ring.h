#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>

namespace trimpot::lv2 {

/// Carries messages of any length from one thread to one other, with no lock and no allocation.
class MessageRing {
 public:
  struct Message {
    std::uint32_t port = 0, size = 0;
    const void* bytes = nullptr;  ///< Aligned as an atom. They last until the next `pop`.
  };

  /// The memory is not touched until it is used.
  explicit MessageRing(std::size_t capacity)
      : capacity_(capacity),
        ring_(std::make_unique_for_overwrite<char[]>(capacity)),
        last_(std::make_unique_for_overwrite<std::uint64_t[]>(capacity / sizeof(std::uint64_t))) {}

  /// False if there is no room.
  bool push(const Message& message) {
    const std::uint32_t header[] = {message.port, message.size};
    const std::size_t at = written_.load(std::memory_order_relaxed);
    if (sizeof header + message.size > capacity_ - (at - read_.load(std::memory_order_acquire))) return false;
    copyIn(at, header, sizeof header);
    copyIn(at + sizeof header, message.bytes, message.size);
    written_.store(at + sizeof header + message.size, std::memory_order_release);
    return true;
  }

  std::optional<Message> pop() {
    const std::size_t at = read_.load(std::memory_order_relaxed);
    if (at == written_.load(std::memory_order_acquire)) return {};
    std::uint32_t header[2];
    copyOut(at, header, sizeof header);
    copyOut(at + sizeof header, last_.get(), header[1]);
    read_.store(at + sizeof header + header[1], std::memory_order_release);
    return Message{header[0], header[1], last_.get()};
  }

  bool isEmpty() const { return read_.load(std::memory_order_acquire) == written_.load(std::memory_order_acquire); }

 private:
  void copyIn(std::size_t at, const void* from, std::size_t size) {
    if (size == 0) return;
    const std::size_t start = at % capacity_, first = std::min(size, capacity_ - start);
    std::memcpy(&ring_[start], from, first);
    std::memcpy(ring_.get(), static_cast<const char*>(from) + first, size - first);
  }
  void copyOut(std::size_t at, void* to, std::size_t size) const {
    const std::size_t start = at % capacity_, first = std::min(size, capacity_ - start);
    std::memcpy(to, &ring_[start], first);
    std::memcpy(static_cast<char*>(to) + first, ring_.get(), size - first);
  }

  std::size_t capacity_;
  std::unique_ptr<char[]> ring_;
  std::unique_ptr<std::uint64_t[]> last_;
  std::atomic<std::size_t> written_{0}, read_{0};
};

}  // namespace trimpot::lv2
