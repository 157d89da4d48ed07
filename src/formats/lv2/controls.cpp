#include "formats/lv2/controls.h"

namespace trimpot::lv2 {
namespace {

int placeIn(const std::unordered_map<std::uint32_t, int>& places, std::uint32_t key) {
  const auto found = places.find(key);
  return found == places.end() ? -1 : found->second;
}

}  // namespace

Controls::Controls(const std::vector<Control>& all) : all_(all), slots_(all.size()) {
  for (int index = 0; const Control& control : all) {
    note(index, travels_.emplace_back(control.declared, rate_).initial());
    byId_.emplace(raw(control.id), index);
    control.property ? byProperty_.emplace(control.property, index) : byPort_.emplace(control.port, index);
    ++index;
  }
}

bool Controls::setRate(int rate) {
  if (std::exchange(rate_, rate) == rate) return false;
  bool hasChanged = false;
  for (int index = 0; index < std::ssize(all_); ++index) {
    if (!all_[index].declared.followsRate) continue;
    travels_[index] = Travel(all_[index].declared, rate);
    if (!wasSet(index)) note(index, travels_[index].initial());
    hasChanged = true;
  }
  return hasChanged;
}

void Controls::reset() {
  for (int index = 0; index < std::ssize(all_); ++index) {
    note(index, travels_[index].initial());
    slots_[index].wasSet = slots_[index].isUnsent = false;
  }
}

std::vector<Parameter> Controls::parameters() const {
  std::vector<Parameter> parameters;
  for (int index = 0; index < std::ssize(all_); ++index) {
    const Control& control = all_[index];
    if (!control.isParameter()) continue;
    const Travel& range = travels_[index];
    const bool isUsers = control.source == Control::Source::user;
    parameters.push_back({.id = control.id,
                          .name = control.name,
                          .shortName = control.shortName,
                          .group = control.group,
                          .units = range.unit(),
                          .steps = range.steps(),
                          .initial = range.fromPlain(range.initial()),
                          .flags = {.automatable = isUsers,
                                    .readOnly = !isUsers,
                                    .bypass = control.declared.isEnabled,
                                    .list = range.isList()},
                          .symbol = control.symbol});
  }
  return parameters;
}

int Controls::find(ParamId id) const { return placeIn(byId_, raw(id)); }
int Controls::findProperty(LV2_URID property) const { return placeIn(byProperty_, property); }
int Controls::findPort(std::uint32_t port) const { return placeIn(byPort_, port); }

}  // namespace trimpot::lv2
