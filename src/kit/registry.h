#pragma once

#include "kit/slot.h"

namespace trimpot::kit {

/// A plugin's parameters. The set changes only while the plugin is not active, so any thread may read it.
class Registry {
 public:
  struct Setting {
    Slot* slot;
    double position;
  };

  /// Throws if the parameter clashes with another.
  void add(Slot& slot);
  void remove(Slot& slot);
  /// Works out the patches, once all parameters are there.
  void resolvePatches();

  Slot* find(std::uint32_t id) const {
    const auto found = std::ranges::lower_bound(byId_, id, {}, &Keyed::id);
    return found != byId_.end() && found->id == id ? found->slot : nullptr;
  }
  /// In the order declared, but for the program, which is first: a host that sets all in order then keeps the rest.
  const std::vector<Slot*>& all() const { return all_; }
  Slot* bypass() const { return bypass_; }
  Slot* program() const { return program_; }
  /// Empty while the plugin is being constructed.
  std::span<const Setting> patch(double position) const {
    return patches_.empty() ? std::span<const Setting>{} : patches_[static_cast<std::size_t>(position)];
  }
  /// Changes whenever the set does.
  unsigned generation() const { return generation_; }

  struct Group {
    std::string path;
    std::vector<Slot*> slots;
  };
  /// The visible parameters by group, in the order in which groups first appear.
  std::vector<Group> visibleGroups() const;

 private:
  struct Keyed {
    std::uint32_t id;
    Slot* slot;
  };
  std::vector<Slot*> all_;
  std::vector<Keyed> byId_;
  Slot* bypass_ = nullptr;
  Slot* program_ = nullptr;
  std::vector<std::vector<Setting>> patches_;
  unsigned generation_ = 0;
};

}  // namespace trimpot::kit
