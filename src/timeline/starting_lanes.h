#pragma once

#include "hosting/settings.h"
#include "timeline/lane_compiler.h"

namespace trimpot {

/// A plugin's lanes until it has come to rest. What they start at can change what the others' names and texts mean, so
/// they may have to be compiled more than once. [main]
class StartingLanes {
 public:
  /// Compiles them. All arguments must outlive it.
  StartingLanes(Plugin& plugin, std::span<const WrittenLane> written, const NoteInput& input,
                const MidiSequence& sequence, const Timing& timing);

  /// A fault is kept for `take`.
  void compile(const StartingValue& startingValue);
  bool areAllRead() const { return !error_; }
  /// Whether their parameters are still named and displayed as when they were compiled.
  bool areCurrent() const;

  /// Of those lanes that could be read.
  const Settings::Starts& starts() const { return starts_; }
  /// Once for each compilation. Throws its fault.
  std::vector<Lane> take();

 private:
  std::string meaningOf(ParamId id) const;
  void noteStarts(std::span<const Lane> lanes, const StartingValue& startingValue);

  Plugin& plugin_;
  std::span<const WrittenLane> written_;
  const NoteInput& input_;
  const MidiSequence& sequence_;
  const Timing& timing_;
  std::vector<Lane> lanes_;
  Settings::Starts starts_;
  std::map<ParamId, std::string> meanings_;
  std::exception_ptr error_;
};

}  // namespace trimpot
