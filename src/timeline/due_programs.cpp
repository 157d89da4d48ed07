#include "timeline/due_programs.h"

namespace trimpot {

void DuePrograms::start(Plugin& plugin, const EventScheduler& scheduler) {
  constexpr std::size_t channels = 16;
  automated_.clear();
  for (const Parameter& parameter : plugin.parameters()) {
    if (parameter.flags.program && scheduler.valueLane(parameter.id))
      automated_.push_back({parameter.id, plugin.value(parameter.id)});
  }
  due_.reserve(automated_.size() + channels);
}

bool DuePrograms::find(const EventScheduler& scheduler, Frames start, Frames end) {
  if (foundAt_ == start) return false;
  due_.clear();
  const auto add = [&](const Mailbox::Setting& program) {
    std::erase_if(due_, [&](const Mailbox::Setting& earlier) { return earlier.id == program.id; });
    if (due_.size() < due_.capacity()) due_.push_back(program);
  };
  for (auto& program : automated_) {
    const Lane* lane = scheduler.valueLane(program.id);
    if (!lane || lane->begins >= end) continue;
    const double value = lane->curve.at(end - 1);
    if (std::exchange(program.value.value, value) != value) add(program);
  }
  areFromMidi_ = false;
  scheduler.forEachProgram(end, [&](const Mailbox::Setting& program) {
    areFromMidi_ = true;
    add(program);
  });
  if (!due_.empty()) foundAt_ = start;
  return !due_.empty();
}

bool DuePrograms::announce(Plugin& plugin) {
  for (const auto& [id, value] : due_) plugin.announceProgram(id, value);
  const bool hasAnnounced = !due_.empty();
  due_.clear();
  return hasAnnounced;
}

}  // namespace trimpot
