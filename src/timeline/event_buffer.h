#pragma once

#include <vector>

#include "model/event.h"

namespace trimpot {

/// The events of one block. [audio] It allocates only when it is made.
class EventBuffer {
 public:
  explicit EventBuffer(std::size_t capacity = 0) { events_.reserve(capacity); }

  /// Adds it at `offset`. Callers end a block before the buffer can fill.
  void add(const Event& event) {
    if (room() > 0) events_.emplace_back(event).offset = offset;
  }
  /// The same for one of a lane. A copy would wait for each field that has just been written.
  void add(Event::Kind kind, std::uint32_t target, double value) {
    if (room() == 0) return;
    Event& event = events_.emplace_back();
    event.kind = kind;
    event.offset = offset;
    event.target = target;
    event.value = value;
  }
  void clear() { events_.clear(); }

  std::span<const Event> events() const { return events_; }
  std::size_t capacity() const { return events_.capacity(); }
  std::size_t room() const { return events_.capacity() - events_.size(); }

  int offset = 0;

 private:
  std::vector<Event> events_;
};

}  // namespace trimpot
