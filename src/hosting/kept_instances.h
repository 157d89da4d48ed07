#pragma once

#include <deque>

#include "hosting/host.h"
#include "hosting/lineup.h"
#include "hosting/plugin_instance.h"

namespace trimpot {

/// Keeps instances from one render to the next, for plugins that the user wants reused. [main]
class KeptInstances {
 public:
  explicit KeptInstances(Host& host) : host_(host) {}

  /// An inactive instance with the state and the values that a new one has after its sound. Whether it has also
  /// forgotten what it last played is up to the plugin.
  std::unique_ptr<PluginInstance> take(const Lineup::Entry& entry, const Timing& timing);
  /// For one that `take` gave, once it is inactive.
  void put(const PluginSpec& spec, std::unique_ptr<Plugin> plugin, const Timing& timing);
  /// Restores those that have been used, while nobody waits, so that a `take` of the same sound need not.
  void restoreUsed();
  void clear() { kept_.clear(); }

 private:
  struct Origin {
    std::optional<State> state;
    std::vector<Mailbox::Setting> values;
    std::vector<std::string> files;
  };
  struct Origins {
    Origin whenMade, withSound;
    StartingSound sound;
    Timing timing;
  };
  struct Kept {
    std::string location;
    StartingSound sound;
    Timing timing;
    std::unique_ptr<Plugin> plugin;
    bool isUsed = true;
  };
  static Origin originOf(Plugin& plugin, bool withValues);
  /// Both leave no plugin if it refuses the state.
  static void restore(Kept& kept, const Origin& origin);
  void restoreSound(Kept& kept);

  Host& host_;
  std::map<std::string, Origins> origins_;
  std::deque<Kept> kept_;  // The longest unused first.
};

}  // namespace trimpot
