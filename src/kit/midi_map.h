#pragma once

#include <array>
#include <map>

#include "kit/registry.h"

namespace trimpot::kit {

/// Which parameter each MIDI controller moves. Any thread may read it and teach it.
class MidiMap {
 public:
  static constexpr int size = pitchBend + 1;
  static constexpr std::uint32_t none = 0xffffffff;
  /// Parameter ids by controller, where they are not as declared.
  using Learned = std::map<std::uint32_t, std::uint32_t>;

  MidiMap() {
    for (auto& target : targets_) target = none;
  }

  std::uint32_t target(int controller) const {
    return controller >= 0 && controller < size ? targets_[controller].load() : none;
  }

  std::optional<int> controllerOf(std::uint32_t id) const {
    const auto* found = std::find(targets_.begin(), targets_.end(), id);
    return found == targets_.end() ? std::nullopt : std::optional<int>(found - targets_.begin());
  }

  void forget(std::uint32_t id) {
    for (auto& target : targets_) {
      if (target == id) target = none;
    }
  }

  /// Binds a controller that has moved to the parameter that waits for one. False if none does.
  bool teach(int controller) {
    if (learner == none || !isLearnable(controller)) return false;
    const auto id = learner.exchange(none);
    if (id == none) return false;
    forget(id);
    targets_[controller] = id;
    return true;
  }

  /// [main]
  Learned learned() const {
    Learned learned;
    for (int i = 0; i < size; ++i) {
      if (targets_[i] != declared_[i]) learned[i] = targets_[i];
    }
    return learned;
  }

  /// [main] Takes the declared controllers, with `learned` over them. True if that changed anything.
  bool restore(const Registry& registry, const Learned& learned) {
    declared_.fill(none);
    for (const auto* slot : registry.all()) {
      if (slot->info.controller) declared_[*slot->info.controller] = slot->info.id;
    }
    bool changed = false;
    for (int i = 0; i < size; ++i) {
      const auto id = learned.contains(i) ? learned.at(i) : declared_[i];
      changed |= targets_[i].exchange(id) != id;
    }
    return changed;
  }

  std::atomic<std::uint32_t> learner{none};

 private:
  // Bank select, data entry, parameter numbers and channel modes are protocol, not knobs.
  static bool isLearnable(int c) {
    return c > 0 && c < size && c != 6 && c != 32 && c != 38 && !(c >= 96 && c <= 101) && !(c >= 120 && c <= 127);
  }

  std::array<std::atomic<std::uint32_t>, size> targets_;
  std::array<std::uint32_t, size> declared_{};
};

}  // namespace trimpot::kit
