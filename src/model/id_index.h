#pragma once

#include <bit>
#include <optional>
#include <span>
#include <vector>

#include "model/parameter.h"

namespace trimpot {

/// Finds a parameter's place in its list. It is made for every take and asked for every event, and a plugin may have
/// thousands, so it is one flat table. Of two with one id, the first counts.
class IdIndex {
 public:
  explicit IdIndex(std::span<const Parameter> parameters = {}) : entries_(std::bit_ceil(2 * parameters.size() + 1)) {
    for (std::uint32_t place = 0; place < parameters.size(); ++place) {
      Entry& entry = entries_[slotOf(parameters[place].id)];
      if (entry.place == none) entry = {parameters[place].id, place};
    }
  }

  std::optional<std::size_t> find(ParamId id) const {
    const std::uint32_t place = entries_[slotOf(id)].place;
    return place == none ? std::nullopt : std::optional<std::size_t>(place);
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;
  struct Entry {
    ParamId id{};
    std::uint32_t place = none;
  };

  std::size_t slotOf(ParamId id) const {
    constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15;
    const std::size_t mask = entries_.size() - 1;
    std::size_t slot = (raw(id) * goldenRatio >> 32) & mask;
    while (entries_[slot].place != none && entries_[slot].id != id) slot = (slot + 1) & mask;
    return slot;
  }

  std::vector<Entry> entries_;
};

}  // namespace trimpot
