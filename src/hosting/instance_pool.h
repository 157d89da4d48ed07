#pragma once

#include <deque>

#include "hosting/host.h"
#include "project/plugin_spec.h"

namespace trimpot {

/// Keeps instances from one render to the next, for plugins that are slow to load. [main]
class InstancePool {
 public:
  explicit InstancePool(Host& host) : host_(host) {}

  Host& host() { return host_; }
  /// An inactive instance with the state and the values that a new one has. Whether it has also forgotten its last
  /// sound is up to the plugin.
  std::unique_ptr<Plugin> take(const std::string& location, const Timing& timing);
  /// For one that `take` gave, once it is inactive.
  void put(const std::string& location, std::unique_ptr<Plugin> plugin, const Timing& timing);
  /// Restores those that have been used, while nobody waits, so that a `take` with the same timing need not.
  void restoreUsed();

 private:
  struct Origin {
    std::optional<State> state;
    std::vector<Mailbox::Setting> values;
  };
  struct Kept {
    std::string location;
    std::unique_ptr<Plugin> plugin;
    Timing timing;
    bool isUsed = true;
  };
  /// Null if it refuses its first state.
  std::unique_ptr<Plugin> restore(std::unique_ptr<Plugin> used, const std::string& location, const Timing& timing);

  Host& host_;
  std::map<std::string, Origin> origins_;
  std::deque<Kept> kept_;  // The longest unused first.
};

}  // namespace trimpot
