#pragma once

#include <atomic>
#include <unordered_map>

#include "formats/lv2/description.h"
#include "model/parameter.h"

namespace trimpot::lv2 {

/// The plain value of each control. In LV2 the host holds these, and the plugin reads them in each block.
class Controls {
 public:
  explicit Controls(const std::vector<Control>& all);

  /// [main, while inactive] True if a range has changed. A value that nobody has set follows its default.
  bool setRate(int rate);
  /// [main, while inactive] Back to the defaults.
  void reset();
  /// [main]
  std::vector<Parameter> parameters() const;

  /// [any thread] Places in the list, or -1.
  int find(ParamId id) const;
  int findProperty(LV2_URID property) const;
  int findPort(std::uint32_t port) const;

  const Travel& travel(int index) const { return travels_[index]; }
  double plain(int index) const { return slots_[index].plain.load(std::memory_order_relaxed); }
  /// Whether the host has given it a value.
  bool wasSet(int index) const { return slots_[index].wasSet; }

  /// Notes a value that the plugin has, or is about to get.
  void note(int index, double plain) {
    // A port is a float, so what is displayed and saved is what is heard.
    slots_[index].plain.store(all_[index].property ? plain : static_cast<float>(plain), std::memory_order_relaxed);
  }
  void noteSet(int index, double plain) {
    note(index, plain);
    slots_[index].wasSet.store(true, std::memory_order_relaxed);
  }
  /// The next block carries it.
  void send(int index, double plain) {
    noteSet(index, plain);
    slots_[index].isUnsent = true;
    hasUnsent_ = true;
  }
  /// [audio] Calls `take(index)` for each value that waits for a block.
  template <class Take>
  void takeUnsent(Take take) {
    if (!hasUnsent_.load(std::memory_order_relaxed) || !hasUnsent_.exchange(false)) return;
    for (int index = 0; index < std::ssize(slots_); ++index) {
      if (slots_[index].isUnsent && slots_[index].isUnsent.exchange(false)) take(index);
    }
  }

 private:
  struct Slot {
    std::atomic<double> plain{0};
    std::atomic<bool> wasSet{false}, isUnsent{false};
  };

  const std::vector<Control>& all_;
  std::vector<Travel> travels_;
  std::vector<Slot> slots_;
  std::atomic<bool> hasUnsent_{false};
  std::unordered_map<std::uint32_t, int> byId_, byProperty_, byPort_;
  int rate_ = 48000;
};

}  // namespace trimpot::lv2
