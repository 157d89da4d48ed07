#pragma once

#include <array>
#include <span>

#include "base/units.h"
#include "model/tempo_map.h"

namespace trimpot {

/// Something that happens to a plugin at one sample of a block.
struct Event {
  enum class Kind : std::uint8_t {
    point,       ///< The parameter arrives at `value` on a line from its last point. Only where a plugin takes ramps.
    value,       ///< The parameter jumps to `value`.
    modulation,  ///< `value` is an offset, as a fraction of the parameter's travel.
    noteOn,
    noteOff,
    keyPressure,
    expression,
    midi,
    sysex,
  };
  Kind kind = Kind::value;
  std::array<std::uint8_t, 3> midi{};  ///< Also of a value that a MIDI message is mapped to.
  int offset = 0;
  std::uint32_t target = 0;  ///< A parameter's or an expression's id.
  Voice voice;
  double value = 0;  ///< Normalised.
  std::span<const std::uint8_t> sysex;
  bool isMessage = false;  ///< Of a value: the plugin turns each point of this parameter back into a MIDI message.
};

struct Transport {
  bool playing = false;
  Frames position = 0;
  MusicalTime music;
};

struct Block {
  int frames = 0;
  Transport transport;
  std::span<const Event> events;  ///< By offset, but for points, which are in order for each parameter.
};

/// Something that a plugin did to its own parameters.
struct Edit {
  enum class Kind : std::uint8_t { begin, value, end, groupBegin, groupEnd };
  static constexpr Frames now = INT64_MIN;
  Kind kind = Kind::value;
  ParamId id{};
  Normalized value;
  Frames time = now;  ///< The transport's position, if it came out of a block.
  bool recordable = true;
  int span = 0;  ///< If it came at the last sample of a block: how many lie before it.
};

}  // namespace trimpot
