#pragma once

#include <bitset>
#include <map>

#include "timeline/event_scheduler.h"

namespace trimpot {

/// What the user has set or automated in one plugin, and whether MIDI has moved it since. A mapping, or the plugin's
/// own report, shows that at once. Anything else shows only when the main thread looks at the values.
class NamedValues {
 public:
  /// Watches nothing.
  NamedValues() = default;
  /// Values are heard from time 0 if the plugin `hasInput`, and otherwise from its first note.
  NamedValues(const Timing& timing, bool hasInput, bool namesProgram);

  /// [main, with the audio paused] Watches these settings and the scheduler's lanes too.
  void watch(std::span<const Mailbox::Setting> settings, const EventScheduler& scheduler);

  /// [audio] Takes in a block that has been processed. True if the main thread should `look` before the next.
  bool follow(const Block& block, std::span<const Processor::Moved> moved, const EventScheduler& scheduler);
  /// [main, with the audio paused] A program has been announced for the block at `time`.
  void followProgram(Frames time) { unseen_.add(MidiMapping::program, time); }
  /// [main, with the audio paused] Compares the plugin's values with the named ones, before the block at `time`.
  void look(Plugin& plugin, const EventScheduler& scheduler, Frames time);

  /// [main, with the audio paused] The value that MIDI put in this setting's place before it could be heard, if any.
  std::optional<Normalized> replacement(ParamId id) const;
  /// [main, with the audio paused] Warns of what has been moved, once for each.
  void warn(Plugin& plugin);

 private:
  static constexpr Frames never = LaneReader::never;
  // Messages that may have moved a value.
  struct Causes {
    std::bitset<MidiMapping::numbers> numbers;
    Frames first = never;
    void add(int number, Frames time) {
      numbers.set(number);
      first = std::min(first, time);
    }
  };
  struct Watched {
    std::optional<double> set;
    Frames laneBegins = never;
    Causes causes;
    std::optional<Normalized> replacement;
    bool isAutomated = false;  // When it was moved.
    bool isTold = false;
  };

  void compare(ParamId id, double value, Frames time, const Causes& causes, const EventScheduler& scheduler);
  static Causes causesOf(const Block& block, const Processor::Moved& moved);

  std::map<ParamId, Watched> watched_;
  Causes unseen_;  // Since the last look.
  Frames heardFrom_ = never, programChange_ = never;
  int rate_ = 1, lag_ = 0;  // How far a plugin's value may be behind its lane.
  bool isOn_ = false, namesProgram_ = false;
};

}  // namespace trimpot
