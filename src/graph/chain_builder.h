#pragma once

#include "graph/project_graph.h"

namespace trimpot {

/// Joins the plugins of one track to each other, and to their sidechains, buses and MIDI. [main]
class ProjectGraph::ChainBuilder {
 public:
  ChainBuilder(ProjectGraph& owner, std::size_t track);

  /// Leaves the chain's audio and MIDI in the track's state.
  void build();

 private:
  void addPlugin(std::size_t slot);
  Wiring wiringOf(std::size_t slot, Plugin& plugin);
  Instance& addInstance(std::size_t slot, std::unique_ptr<PluginInstance> plugin, const Wiring& wiring,
                        std::optional<int> channel);
  Ring* addForEachChannel(std::size_t slot, std::unique_ptr<PluginInstance> first, Wiring wiring);
  PluginNode::Input sidechainOf(const PluginSpec& spec, AutomatedPlugin& plugin, std::optional<int> channel);
  Ring* addOutput(PluginNode& node, int bus);
  void addBuses(const PluginSpec& spec, PluginNode& node, const Wiring& wiring);
  Ring* blend(Ring* wet, const PluginSpec& spec);
  bool isMidiWantedAfter(std::size_t slot) const;
  void warnOfWidth(const PluginSpec& spec, AutomatedPlugin& plugin) const;

  ProjectGraph& owner_;
  std::size_t index_;
  const Track& track_;
  TrackState& state_;
  const Warn& warn_;
  bool awaitsPort_;
  std::vector<bool> takesNotes_;
  bool mustOfferMidi_ = false;
  Ring* audio_;
  // Of the plugin that is being added.
  const Fader::Blend* blend_ = nullptr;
  Ring* fed_ = nullptr;
};

}  // namespace trimpot
