#include "hosting/instance_pool.h"

#include <cstdlib>

#include "hosting/initial_state.h"

namespace trimpot {

void InstancePool::load(const Lineup& lineup, Stage last) {
  const auto reach = [&](Stage stage, const auto& work) {
    if (stage_ >= stage || stage > last) return;
    // As a new process has it, for plugins that draw on rand() without a seed: ZamGrains.
    if (stage == Stage::instances) std::srand(1);
    for (const auto& entry : lineup.entries) host_.context().within(entry.place, entry.track, [&] { work(entry); });
    stage_ = stage;
  };
  using Entry = Lineup::Entry;
  reach(Stage::modules, [&](const Entry& entry) { host_.preload(entry.location, !entry.sound.program.empty()); });
  reach(Stage::instances,
        [&](const Entry& entry) { made_.push_back(entry.reuses ? nullptr : host_.load(entry.location)); });
  reach(Stage::sounds, [&](const Entry& entry) {
    auto& made = made_.at(ready_.size());
    ready_.push_back(made ? withSound(std::move(made), entry.sound, lineup.timing) : kept_.take(entry, lineup.timing));
  });
}

std::deque<std::unique_ptr<PluginInstance>> InstancePool::take(const Lineup& lineup) {
  load(lineup, Stage::sounds);
  auto taken = std::move(ready_);
  clear();
  return taken;
}

std::unique_ptr<PluginInstance> InstancePool::takeOne(const Lineup::Entry& entry, const Timing& timing) {
  return entry.reuses ? kept_.take(entry, timing) : withSound(host_.load(entry.location), entry.sound, timing);
}

void InstancePool::clear() {
  ready_.clear();
  made_.clear();
  stage_ = Stage::nothing;
}

}  // namespace trimpot
