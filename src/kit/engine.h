#pragma once

#include "base/no_denormals.h"
#include "kit/dry_path.h"
#include "kit/format.h"

namespace trimpot::kit {

/// The audio thread's half of a plugin. For each of the host's blocks a wrapper calls `begin`, connects the buses,
/// and then takes turns at `renderTo` and at applying events. All is [audio] unless marked.
class Engine {
 public:
  Engine(Format& format, const Registry& registry) : voices(format), format_(format), registry_(registry) {}

  /// [main] After the set of parameters has changed.
  void configure(Plugin& plugin);
  /// [main] Takes over the values that hosts see.
  void settle();
  /// [main] Allocates.
  void prepare(const Setup& setup, const Buses& buses, std::size_t latency);
  /// Ends all notes and glides.
  void reset();
  void dropModulation();

  /// [any thread] Slots have `incoming` values. An exchange, so that two threads' offers are both acquired.
  void offerIncoming() { hasIncoming_.exchange(true, std::memory_order_release); }
  /// [any thread] The host hears of it with the next block.
  void offerTail() {
    hasNewTail_.store(true, std::memory_order_release);
    offerIncoming();
  }
  /// [main] What the audio thread has left for the host to hear.
  News takeNews() { return news_.exchange(0); }
  /// [any thread]
  void post(News news) {
    if (news_.fetch_or(news) == 0) format_.wake();
  }

  void begin() {
    now_ = 0;
    if (hasIncoming_.load(std::memory_order_relaxed)) [[unlikely]]
      takeIncoming();
  }

  /// Gives every declared bus its buffers. `host(direction, bus)` is the host's channels, which may be too few.
  /// False if the block is too large to make up for that.
  template <class HostChannels>
  bool connect(std::size_t frames, HostChannels host) {
    return connectAll(Direction::input, frames, host) && connectAll(Direction::output, frames, host);
  }

  /// The short way for one stereo bus each way. False if it does not apply.
  bool connectStereo(float* const* input, float* const* output) {
    block_.inputs_[0] = input;
    block_.outputs_[0] = output;
    return isStereo_ && input && output && input[0] && input[1] && output[0] && output[1];
  }

  /// Has the plugin process all frames before `end`.
  void renderTo(std::size_t end) {
    if (end <= now_) [[unlikely]]
      return;
    if (end - now_ > shortcutLimit_) [[unlikely]]
      return renderInFull(end);
    block_.start_ = now_;
    block_.size_ = end - now_;
    now_ = end;
    plugin_->process(block_);
  }

  /// The value jumps, from the next frame on.
  void set(Slot& slot, double position) {
    const bool bare = slot.isBare;
    slot.shown.store(position, std::memory_order_relaxed);
    bare ? slot.holdBare(position) : setInFull(slot, position);
  }
  /// Whether all frames before `end` could be one block in which bare slots jump.
  bool canGather(std::size_t end) const { return end - now_ <= shortcutLimit_; }
  /// A bare slot jumps at a frame to come, without cutting the block. Only `renderGathered` may follow a series of
  /// these.
  void gather(Slot& slot, std::size_t frame, double position) {
    if (slot.written == 0) gathered_.push_back(&slot);
    slot.writeAhead(frame - now_);
    slot.shown.store(position, std::memory_order_relaxed);
    slot.holdBare(position);
  }
  void renderGathered(std::size_t end);
  /// The value goes straight to `position`, which the last of the next `frames` has.
  void ramp(Slot& slot, double position, int frames);
  void modulate(Slot& slot, double offset) {
    slot.modulation = offset;
    slot.holdStill();
  }

  bool hasMeters() const { return !meters_.empty(); }
  /// Offers each meter that has changed to `report(slot, position)`, which says whether the host took it.
  template <class Report>
  void reportMeters(Report report) {
    for (auto* meter : meters_) {
      const double position = meter->position();
      if (position != meter->reported && report(*meter, position)) meter->reported = position;
    }
  }

  std::size_t now() const { return now_; }
  const Block& block() const { return block_; }
  HostTransport transport() const { return format_.transport(block_.start_); }

  Voices voices;
  Outbox outbox;

 private:
  struct Port {
    std::size_t width;
    std::vector<float*> channels;
    std::vector<float> spare;
  };

  template <class HostChannels>
  bool connectAll(Direction direction, std::size_t frames, HostChannels host) {
    auto& ports = direction == Direction::input ? inputs_ : outputs_;
    auto& table = direction == Direction::input ? block_.inputs_ : block_.outputs_;
    for (std::size_t bus = 0; bus < ports.size(); ++bus) {
      const std::span<float* const> given = host(direction, bus);
      const bool whole = given.size() >= ports[bus].width && std::ranges::count(given, nullptr) == 0;
      table[bus] = whole ? given.data() : makeUp(ports[bus], direction, given, frames);
      if (!table[bus]) return false;
    }
    return true;
  }
  float* const* makeUp(Port& port, Direction direction, std::span<float* const> given, std::size_t frames) const;
  void takeIncoming();
  void setInFull(Slot& slot, double position);
  void jump(Slot& slot, double position);
  void startMoving(Slot& slot);
  void renderInFull(std::size_t end);
  void renderBlock();
  bool isBypassed() const { return registry_.bypass() && registry_.bypass()->target != 0; }

  Plugin* plugin_ = nullptr;
  std::size_t now_ = 0;
  std::size_t shortcutLimit_ = 0;  // Up to this many frames need nothing but the plugin's own `process`.
  std::atomic<bool> hasIncoming_{false};
  bool isStereo_ = false;  // One stereo bus each way.
  std::vector<Port> inputs_, outputs_;
  std::vector<Slot*> meters_, moving_, gathered_;
  Block block_;

  Format& format_;
  const Registry& registry_;
  std::atomic<News> news_{0};
  std::atomic<bool> hasNewTail_{false};
  DryPath dryPath_;
  std::size_t largestBlock_ = 0;
  std::size_t polyphony_ = 0;
  bool clearsOutputs_ = false;
  bool fresh_ = true;  // Nothing has been heard yet, so there is nothing to glide from.
};

}  // namespace trimpot::kit
