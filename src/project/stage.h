// The parts of a project that belong to playing it live.
#pragma once

#include <array>

#include "model/automation.h"

namespace trimpot {

/// Something that can be moved while a project plays, by the names that users write.
struct Target {
  std::string track;          ///< Empty for the master.
  std::optional<int> plugin;  ///< Its place in the chain, from 0.
  /// A track's "gain", "pan", "mute", "solo" or "send:TRACK"; or a plugin's "bypass", "mix" or parameter.
  std::string name;
  bool isParameter = false;  ///< It is the plugin's own, whatever its name.

  bool isBypass() const { return plugin && !isParameter && (name == "bypass" || name == "host:bypass"); }
};

struct Scene {
  struct Value {
    Target target;
    std::string text, place;
  };
  std::string name;
  std::optional<int> program;  ///< The data byte of the program change that calls it.
  std::vector<Value> values;
  std::string place;
};

/// A MIDI controller or key, and what it moves or the scene that it calls.
struct MidiControl {
  /// How an endless encoder says a step down: as 127, as 63 or as 65.
  enum class Encoder { none, twosComplement, offset, signBit };
  static constexpr std::array<const char*, 4> encoderNames{"", "twos_complement", "offset", "sign_bit"};

  int number = 0;
  bool isNote = false;
  int channel = 0;  ///< From 1 to 16, or 0 for all.
  Target target;
  std::string scene;
  std::vector<std::string> range;  ///< Two values, or none for the whole travel.
  bool toggles = false;
  bool isWide = false;     ///< Of 14 bits, with the low ones on the controller 32 above.
  bool takesOver = false;  ///< It moves nothing until it has met the value.
  Encoder encoder = Encoder::none;
  std::string place;
};

/// Where the transport stood or rolled from one moment of a recorded run on.
struct WrittenPass {
  Time at, from;
  bool rolls = true;
  std::vector<Time> loop;  ///< Its start and its end, or nothing.
};

}  // namespace trimpot
