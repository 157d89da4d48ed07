#pragma once

#include "trimpot/kit/plugin.h"

namespace trimpot::kit {

/// The buses that a plugin has declared, the widths that they can have, and those that the host has chosen. [main]
class BusLayouts {
 public:
  BusLayouts() = default;
  /// Throws if the declarations are at fault.
  BusLayouts(Buses declared, const std::vector<BusLayout>& others);

  /// The plugin's own is the first.
  const std::vector<BusLayout>& all() const { return all_; }
  const BusLayout& chosen() const { return all_[chosen_]; }
  bool isOwnChosen() const { return chosen_ == 0; }
  /// False, with nothing changed, if it is not on offer.
  bool choose(const BusLayout& layout);
  /// With the chosen widths.
  const Buses& buses() const { return buses_; }

  /// Whether the two differ in no more than names.
  bool hasShapeOf(const BusLayouts& other) const {
    return all_ == other.all_ && chosen_ == other.chosen_ && buses_.notes == other.buses_.notes &&
           buses_.sendsNotes == other.buses_.sendsNotes;
  }

 private:
  Buses buses_;
  std::vector<BusLayout> all_;
  std::size_t chosen_ = 0;
};

}  // namespace trimpot::kit
