#include "hosting/instance_pool.h"

#include "hosting/plugin_instance.h"

namespace trimpot {

std::unique_ptr<Plugin> InstancePool::take(const std::string& location, const Timing& timing) {
  const auto found = std::ranges::find(kept_, location, &Kept::location);
  if (found == kept_.end()) {
    auto plugin = host_.load(location);
    Origin& origin = origins_[location] = {plugin->saveState()};
    for (const auto& parameter : plugin->parameters()) {
      if (!parameter.flags.readOnly && !parameter.flags.program)
        origin.values.push_back({parameter.id, plugin->value(parameter.id)});
    }
    return plugin;
  }

  PluginInstance instance(std::move(found->plugin), timing);
  kept_.erase(found);
  Plugin& plugin = instance.plugin();
  const Origin& origin = origins_.at(location);
  // Values too: some plugins save no state, and no state holds what MIDI controllers have moved.
  std::vector<Mailbox::Setting> moved;
  std::ranges::copy_if(origin.values, std::back_inserter(moved), [&](const auto& first) {
    return plugin.find(first.id) && plugin.value(first.id) != first.value;
  });
  if (origin.state && !plugin.loadState(*origin.state)) {
    instance.release();
    return take(location, timing);
  }
  for (const auto& [id, value] : moved) plugin.setValue(id, value);
  instance.idle();
  instance.settle();
  return instance.release();
}

void InstancePool::put(const std::string& location, std::unique_ptr<Plugin> plugin) {
  constexpr std::size_t mostKept = 16;
  kept_.push_back({location, std::move(plugin)});
  if (kept_.size() > mostKept) kept_.pop_front();
}

}  // namespace trimpot
