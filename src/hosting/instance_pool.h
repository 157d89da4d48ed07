#pragma once

#include "hosting/kept_instances.h"

namespace trimpot {

/// Loads the plugins of one take after another, in stages that may be done before the take is asked for. [main]
class InstancePool {
 public:
  using Stage = Lineup::Stage;

  explicit InstancePool(Host& host) : host_(host), kept_(host) {}

  Host& host() { return host_; }
  KeptInstances& kept() { return kept_; }
  Stage stage() const { return stage_; }

  /// Goes on from `stage` to `last`. The lineup must be the same as before up to `stage`.
  void load(const Lineup& lineup, Stage last);
  /// Does the rest, and gives an inactive instance for each entry.
  std::deque<std::unique_ptr<PluginInstance>> take(const Lineup& lineup);
  /// One more, apart from the stages.
  std::unique_ptr<PluginInstance> takeOne(const Lineup::Entry& entry, const Timing& timing);
  /// Unloads what nobody has taken.
  void clear();

 private:
  Host& host_;
  KeptInstances kept_;
  Stage stage_ = Stage::nothing;
  std::vector<std::unique_ptr<Plugin>> made_;
  std::deque<std::unique_ptr<PluginInstance>> ready_;
};

}  // namespace trimpot
