#include "surface/surface_model.h"

#include <algorithm>
#include "plugin/stand_ins.h"

namespace trimpot::surface {

SurfaceModel::SurfaceModel(SurfaceHost& host, FindPages findPages, std::function<double()> clock)
    : host_(host), findPages_(std::move(findPages)), clock_(std::move(clock)) {
  for (std::size_t plugin = 0; plugin < host.size(); ++plugin) readPages(plugin);
}

void SurfaceModel::readPages(std::size_t plugin) {
  std::erase_if(functions_, [&](const auto& entry) { return entry.second.plugin == plugin; });
  std::vector<Sheet> fresh;
  for (auto& page : findPages_(plugin)) {
    for (const auto& cell : page.cells) {
      for (const auto& layer : cell.layers) {
        if (layer.function != LayerFunction::none) functions_.try_emplace({layer.function, plugin}, plugin, layer);
      }
    }
    fresh.push_back({plugin, std::move(page)});
  }
  const auto old = std::ranges::equal_range(pages_, plugin, {}, &Sheet::plugin);
  pages_.insert(pages_.erase(old.begin(), old.end()), std::move_iterator(fresh.begin()),
                std::move_iterator(fresh.end()));
}

const Parameter* SurfaceModel::parameter(Address address) const {
  return address.plugin < host_.size() ? host_.plugin(address.plugin).find(address.id) : nullptr;
}

const Parameter* SurfaceModel::parameter(const Control& control) const {
  return control.layer.parameter ? parameter(control.address()) : nullptr;
}

bool SurfaceModel::canSet(Address address) const {
  const auto* found = parameter(address);
  return found && !found->flags.readOnly && !found->flags.hidden;
}

AutomationState SurfaceModel::automation(Address address) const {
  const auto found = automation_.find(address);
  return found == automation_.end() ? AutomationState::none : found->second;
}

const Control* SurfaceModel::withFunction(LayerFunction function, std::size_t plugin) const {
  auto found = functions_.find({function, plugin});
  if (found == functions_.end()) found = functions_.lower_bound({function, 0});
  return found != functions_.end() && found->first.first == function ? &found->second : nullptr;
}

void SurfaceModel::grab(Address address) {
  if (hands_[address]++ == 0) host_.begin(address);
}

void SurfaceModel::set(Address address, Normalized value) {
  host_.set(address, value);
  valueChanged(address);
}

void SurfaceModel::release(Address address) {
  if (--hands_.at(address) > 0) return;
  hands_.erase(address);
  host_.end(address);
}

void SurfaceModel::valueChanged(Address address) {
  for (auto* watcher : watchers_) watcher->valueChanged(address);
}

void SurfaceModel::pluginChanged(std::size_t plugin, unsigned changes) {
  if (changes & (Change::parameters | Change::pages | Change::reload)) {
    readPages(plugin);
    for (auto* watcher : watchers_) watcher->pagesChanged();
  }
  if (changes & (Change::values | Change::text | Change::parameters | Change::reload)) {
    Plugin& own = host_.plugin(plugin);
    for (const auto& parameter : visibleParameters(own.parameters(), own.noteInput()))
      valueChanged({plugin, parameter.id});
  }
}

void SurfaceModel::automationChanged(Address address, AutomationState state) {
  if (std::exchange(automation_[address], state) == state) return;
  host_.plugin(address.plugin).indicateAutomation(address.id, state);
  valueChanged(address);
}

void SurfaceModel::takeSuggestions() {
  for (std::size_t plugin = 0; plugin < host_.size(); ++plugin) {
    const auto suggested = host_.plugin(plugin).takeSuggestedPage();
    const auto own = std::ranges::equal_range(pages_, plugin, {}, &Sheet::plugin);
    if (!suggested || *suggested >= own.size()) continue;
    for (auto* watcher : watchers_) watcher->pageSuggested(own.begin() - pages_.begin() + *suggested);
  }
}

}  // namespace trimpot::surface
