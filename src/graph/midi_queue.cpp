#include "graph/midi_queue.h"

#include <algorithm>
#include <cstring>

#include "timeline/midi_feed.h"

namespace trimpot {

void MidiQueue::push(Frames time, std::span<const std::uint8_t> bytes) {
  if (bytes.empty()) return;
  std::size_t position = written_.load(std::memory_order_relaxed);
  // A message never wraps, so that a reader gets it in one piece.
  const std::size_t space = spaceFor(bytes.size()), rest = capacity - position % capacity;
  const std::size_t unused = space > rest ? rest : 0;
  if (bytes.size() > MidiFeed::longestSysex || position + unused + space - read_.load() > capacity) {
    ++lost_;
    return;
  }
  const auto put = [&](Header header) { std::memcpy(&bytes_[position % capacity], &header, sizeof header); };
  if (unused > 0) put({});
  position += unused;
  put({std::max(time, complete()), bytes.size()});
  std::ranges::copy(bytes, &bytes_[position % capacity + sizeof(Header)]);
  written_.store(position + space, std::memory_order_release);
}

bool MidiQueue::isCrowded() const {
  return written_.load() - read_.load() > capacity / 4 && complete() - reached_.load() > lead_;
}

MidiQueue::Header MidiQueue::headerAt(std::size_t position) const {
  Header header{};
  std::memcpy(&header, &bytes_[position % capacity], sizeof header);
  return header;
}

std::optional<MidiQueue::Message> MidiQueue::peek() {
  std::size_t position = read_.load(std::memory_order_relaxed);
  if (position == written_.load(std::memory_order_acquire)) return {};
  if (headerAt(position).size == 0) read_ = position += capacity - position % capacity;
  const auto [time, size] = headerAt(position);
  return Message{time, {&bytes_[position % capacity + sizeof(Header)], size}};
}

void MidiQueue::pop() { read_ += spaceFor(headerAt(read_).size); }

}  // namespace trimpot
