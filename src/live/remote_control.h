#pragma once

#include "live/live_plugin.h"
#include "live/player.h"
#include "plugin/values.h"
#include "surface/surfaces.h"

namespace trimpot::live {

/// Carries out the commands of the run's parent. [main]
class RemoteControl {
 public:
  /// There is one of `plugins` for each instance of the graph.
  RemoteControl(ProjectGraph& graph, Player& player, std::deque<LivePlugin>& plugins, surface::Surfaces& surfaces);

  Reply answer(const Command& command);
  /// Sends the MIDI that has become due.
  void sendDueMidi();
  /// Takes the `Change` bits of a plugin's turn.
  void pluginChanged(std::size_t index, unsigned changes);
  /// The plugin has moved one of its own parameters.
  void noteEdit(std::size_t index, ParamId id, Normalized value);

 private:
  /// Looking names and texts up takes longer than a period, so what was found is kept.
  struct Lookup {
    unsigned edition;
    std::vector<Parameter> parameters;
    std::optional<Names> names;
    std::map<ParamId, Values> values;
  };
  struct OwnEdit {
    std::size_t index;
    ParamId id;
    Normalized value;
    double seconds;
  };
  void carryOut(const Command& command, Reply& reply);
  std::vector<std::size_t> instancesAt(Slot slot);
  Lookup& lookupOf(std::size_t index);
  void set(std::size_t index, std::span<const Setting> settings);
  NamedValue describe(const OwnEdit& edit);
  double seconds() const;

  ProjectGraph& graph_;
  Player& player_;
  std::deque<LivePlugin>& plugins_;
  surface::Surfaces& surfaces_;
  std::map<std::size_t, Lookup> lookups_;
  std::multimap<double, MidiMessage> midi_;
  std::deque<OwnEdit> edits_;
  bool hasLostEdits_ = false;
};

}  // namespace trimpot::live
