#pragma once

#include "live/run_desk.h"

namespace trimpot::live {

/// Carries out the commands of the run's parent. [main]
class RemoteControl {
 public:
  RemoteControl(ProjectGraph& graph, Player& player, RunDesk& desk) : graph_(graph), player_(player), desk_(desk) {}

  Reply answer(const Command& command);
  /// Sends the MIDI that has become due.
  void sendDueMidi();
  /// A plugin has moved one of its own parameters.
  void noteEdit(surface::Address address, Normalized value);

 private:
  struct Reading {
    surface::Address address;
    Normalized value;
    double seconds;
  };
  void carryOut(const Command& command, Reply& reply);
  void set(const Owner& owner, std::span<const Setting> settings);
  void takeEdits(Reply& reply);
  void tellState(Reply::State& state);
  NamedValue describe(const Reading& reading);
  double seconds() const;

  ProjectGraph& graph_;
  Player& player_;
  RunDesk& desk_;
  std::multimap<double, MidiMessage> midi_;
  std::deque<Reading> edits_;
  bool hasLostEdits_ = false;
};

}  // namespace trimpot::live
