#pragma once

#include <atomic>

#include "kit/outbox.h"
#include "kit/voices.h"
#include "trimpot/kit/plugin.h"

namespace trimpot::kit {

/// What a host must hear of, as bits.
using News = std::uint32_t;
namespace news {
constexpr News values = 1 << 0, names = 1 << 1, latency = 1 << 2, pages = 1 << 3, expressions = 1 << 4,
               routing = 1 << 5, realtime = 1 << 6, midiMap = 1 << 7, dirty = 1 << 8, busNames = 1 << 9;
/// These two wait for the plugin to be deactivated...
constexpr News parametersDue = 1 << 10, busesDue = 1 << 11;
/// ...and then become these.
constexpr News parameters = 1 << 12, buses = 1 << 13;
/// The rest comes of loading a state.
constexpr News restored = 1 << 14;
/// Only for the main thread itself: a watched value has changed; the plugin wants its callback.
constexpr News watched = 1 << 15, callback = 1 << 16;
}  // namespace news

struct Edit {
  enum class Step { begin, value, end };
  Step step;
  std::uint32_t id;
  double position = 0;
};

struct TaskProgress {
  std::string description;
  Task::Kind kind;
  std::atomic<double> fraction{0};
  std::atomic<bool> finished{false};
};

/// What a host has said of its song, brought forward to a frame of its block, but for the bar's start.
struct HostTransport {
  Transport transport;
  bool knowsBar = false;
};

/// What the format-neutral core needs of a wrapper. All is [main] unless marked.
class Format : public Voices::Listener {
 public:
  /// [any thread] Has `Instance::idle` called soon.
  virtual void wake() = 0;
  virtual void announce(News news) = 0;
  virtual void send(const Edit& edit) = 0;
  virtual void group(bool open) = 0;
  virtual bool requestEditor() = 0;
  virtual void clear(std::uint32_t /*id*/, References) {}
  virtual bool requestBus(Direction, std::size_t /*index*/, bool /*active*/) { return false; }
  virtual void follow(const std::shared_ptr<TaskProgress>&) {}

  /// [audio] As it is at a frame of the host's block.
  virtual HostTransport transport(std::size_t frame) const = 0;
  /// [audio] False if the host has no room for it.
  virtual bool deliver(const Outgoing& event) = 0;
  /// [audio]
  virtual void tailChanged() {}
  void noteEnded(const Voice&) override {}

 protected:
  ~Format() = default;
};

/// Copies text into one of an ABI's fixed buffers, cut between characters and always terminated.
inline void copyText(std::string_view text, std::span<char> buffer) {
  if (buffer.empty()) return;
  auto length = std::min(text.size(), buffer.size() - 1);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;
  std::copy_n(text.begin(), length, buffer.begin());
  buffer[length] = 0;
}

/// FNV-1a. Class ids, unit ids, page ids and saved states depend on it, so it can never change.
constexpr std::uint64_t stableHash(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

/// For a unit or a page: positive, and the same for as long as the name is.
constexpr std::int32_t stableId(std::string_view name) {
  return static_cast<std::int32_t>(stableHash(name) % INT32_MAX) + 1;
}

}  // namespace trimpot::kit
