#include "surface/surface_model.h"

#include <algorithm>
#include "plugin/names.h"
#include "plugin/stand_ins.h"
#include "plugin/values.h"

namespace trimpot::surface {

SurfaceModel::SurfaceModel(SurfaceHost& host, FindPages findPages, std::function<double()> clock)
    : host_(host), findPages_(std::move(findPages)), clock_(std::move(clock)) {
  for (std::size_t plugin = 0; plugin < host.size(); ++plugin) readPages(plugin);
  if (!host.desk()) return;
  for (auto& page : desk().mixer().pages()) pages_.push_back({Address::mixer, std::move(page)});
}

std::optional<std::size_t> SurfaceModel::firstPageOf(std::size_t plugin) const {
  const auto own = std::ranges::equal_range(pages_, plugin, {}, &Sheet::plugin);
  return own.empty() ? std::nullopt : std::optional<std::size_t>(own.begin() - pages_.begin());
}

Desk& SurfaceModel::desk() const {
  if (!host_.desk()) fail("this run has nothing but its plugins' parameters");
  return *host_.desk();
}

Display& SurfaceModel::display(std::size_t plugin) const {
  if (plugin == Address::mixer) return desk().mixer();
  return host_.plugin(plugin);
}

std::string SurfaceModel::nameOf(std::size_t plugin) const {
  if (plugin == Address::mixer) return desk().title();
  const auto& name = host_.plugin(plugin).info().name;
  if (!firstPageOf(Address::mixer)) return name;
  for (const auto& channel : desk().mixer().channels()) {
    if (std::ranges::count(channel.inserts, plugin, &MixerMap::Insert::plugin) > 0) return channel.name + ": " + name;
  }
  return name;
}

void SurfaceModel::requireSettable(Address address) const {
  if (!parameter(address)) fail("its parameter has gone");
  address.plugin == Address::mixer ? desk().mixer().requireMovable(address.id)
                                   : trimpot::requireSettable(*parameter(address));
}

Normalized SurfaceModel::read(Address address, std::string_view text) const {
  requireSettable(address);
  if (address.plugin == Address::mixer) return desk().mixer().read(address.id, text);
  return Values(host_.plugin(address.plugin), *parameter(address)).read(text);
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
  if (address.plugin == Address::mixer) return desk().mixer().find(address.id);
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
  Hands& hands = hands_[address];
  if (hands.count++ > 0) return;
  hands.before = host_.value(address);
  host_.begin(address);
}

void SurfaceModel::set(Address address, Normalized value) {
  host_.set(address, value);
  valueChanged(address);
}

void SurfaceModel::release(Address address) {
  if (--hands_.at(address).count > 0) return;
  const Normalized before = hands_.extract(address).mapped().before;
  if (parameter(address) && host_.value(address) != before) remember({{address, before}});
  host_.end(address);
}

void SurfaceModel::remember(Undo undo) {
  constexpr std::size_t mostSteps = 100;
  if (undo.empty()) return;
  undos_.push_back(std::move(undo));
  if (undos_.size() > mostSteps) undos_.pop_front();
  redos_.clear();
}

void SurfaceModel::callScene(const std::string& name) { remember(desk().callScene(name)); }

void SurfaceModel::loadProgram(std::size_t plugin, std::size_t index) {
  Plugin& own = host_.plugin(plugin);
  Undo before;
  for (const auto& each : visibleParameters(own.parameters(), own.noteInput())) {
    if (canSet({plugin, each.id}))
      before.insert(each.flags.program ? before.begin() : before.end(),
                    {{plugin, each.id}, host_.value({plugin, each.id})});
  }
  desk().loadProgram(plugin, index);
  remember(std::move(before));
}

void SurfaceModel::goBack(std::deque<Undo>& from, std::deque<Undo>& to) {
  if (from.empty()) return;
  Undo wanted = std::move(from.back());
  from.pop_back();
  std::erase_if(wanted, [&](const auto& each) { return !canSet(each.first) || hands_.contains(each.first); });
  Undo& inverse = to.emplace_back(wanted);
  for (auto& [address, value] : inverse) value = host_.value(address);
  bool hasNewProgram = false;
  for (const auto& [address, value] : wanted) {
    if (host_.value(address) == value && !hasNewProgram) continue;
    hasNewProgram = hasNewProgram || parameter(address)->flags.program;
    host_.begin(address);
    set(address, value);
    host_.end(address);
  }
}

void SurfaceModel::takeLevels() {
  const auto follow = [](std::vector<float>& levels, const std::vector<float>& peaks) {
    constexpr float fall = 0.85F, floor = 1e-3F;
    levels.resize(peaks.size());
    for (std::size_t i = 0; i < peaks.size(); ++i)
      levels[i] = std::max(std::min(peaks[i], 1.0F), levels[i] > floor ? levels[i] * fall : 0);
  };
  follow(outputLevels_, host_.takePeaks());
  if (host_.desk()) follow(trackLevels_, desk().takeTrackPeaks());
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
