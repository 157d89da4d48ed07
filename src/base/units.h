#pragma once

#include <compare>
#include <cstdint>

namespace trimpot {

/// A parameter's stable id, as its plugin issued it.
enum class ParamId : std::uint32_t {};

constexpr std::uint32_t raw(ParamId id) { return static_cast<std::uint32_t>(id); }

/// A place in a parameter's travel, from 0 to 1.
struct Normalized {
  double value = 0;
  auto operator<=>(const Normalized&) const = default;
};

/// A count of samples, or a sample's place counted from time 0.
using Frames = std::int64_t;

/// Which voices an event is for; -1 matches any.
struct Voice {
  std::int16_t port = -1;
  std::int16_t channel = -1;  ///< 0 to 15. Users write 1 to 16.
  std::int16_t key = -1;
  std::int32_t note = -1;  ///< A note's place in its MIDI file, from 0; also its note id.

  bool isGlobal() const { return *this == Voice{}; }
  bool matches(const Voice& sounding) const {
    return (port < 0 || port == sounding.port) && (channel < 0 || channel == sounding.channel) &&
           (key < 0 || key == sounding.key) && (note < 0 || note == sounding.note);
  }
  auto operator<=>(const Voice&) const = default;
};

}  // namespace trimpot
