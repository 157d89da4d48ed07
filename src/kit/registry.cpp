#include "kit/registry.h"

#include "base/fail.h"

namespace trimpot::kit {

void Registry::add(Slot& slot) {
  const auto& info = slot.info;
  if (const auto* other = find(info.id)) {
    fail<Code::system>(R"(Parameters "{}" and "{}" both have id {}. Give each its own.)", other->info.name, info.name,
                       info.id);
  }
  for (const auto* other : all_) {
    if (!info.controller) break;
    if (other->info.controller != info.controller) continue;
    fail<Code::system>(R"(Parameters "{}" and "{}" both name MIDI controller {}. It can move only one.)",
                       other->info.name, info.name, *info.controller);
  }
  if (slot.kind == Slot::Kind::bypass || slot.kind == Slot::Kind::program) {
    auto& only = slot.kind == Slot::Kind::bypass ? bypass_ : program_;
    if (only) {
      fail<Code::system>(R"(Parameters "{}" and "{}" are both a {}. A plugin can have only one.)", only->info.name,
                         info.name, slot.kind == Slot::Kind::bypass ? "Bypass" : "Program");
    }
    only = &slot;
  }
  all_.insert(&slot == program_ ? all_.begin() : all_.end(), &slot);
  byId_.insert(std::ranges::lower_bound(byId_, info.id, {}, &Keyed::id), {info.id, &slot});
  ++generation_;
}

void Registry::remove(Slot& slot) {
  std::erase(all_, &slot);
  byId_.erase(std::ranges::lower_bound(byId_, slot.info.id, {}, &Keyed::id));
  if (bypass_ == &slot) bypass_ = nullptr;
  if (program_ == &slot) program_ = nullptr;
  ++generation_;
}

void Registry::resolvePatches() {
  patches_.clear();
  if (!program_) return;
  std::vector<Setting> defaults;
  for (const auto& patch : program_->patches) {
    for (const auto& setting : patch.settings) {
      auto* slot = find(setting.id);
      if (!slot || std::ranges::count(defaults, slot, &Setting::slot) > 0) continue;
      defaults.push_back({slot, slot->initial});
    }
  }
  for (const auto& patch : program_->patches) {
    auto& settings = patches_.emplace_back(defaults);
    for (const auto& [id, plain] : patch.settings) {
      auto* slot = find(id);
      if (slot) std::ranges::find(settings, slot, &Setting::slot)->position = slot->scale.fromPlain(plain);
    }
  }
}

std::vector<Registry::Group> Registry::visibleGroups() const {
  std::vector<Group> groups;
  for (auto* slot : all_) {
    if (slot->info.hidden) continue;
    auto group = std::ranges::find(groups, slot->info.group, &Group::path);
    if (group == groups.end()) group = groups.insert(group, {slot->info.group});
    group->slots.push_back(slot);
  }
  return groups;
}

}  // namespace trimpot::kit
