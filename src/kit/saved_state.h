// The bytes in which a kit plugin is saved; the same in both formats. docs/kit.md has the layout.
#pragma once

#include "kit/midi_map.h"

namespace trimpot::kit {

struct SavedState {
  /// The plain value outlasts a change of range; the position makes an unchanged range exact.
  struct Value {
    double plain, position;
  };
  std::string pluginId;
  std::uint32_t version = 0;
  std::map<std::uint32_t, Value> values;
  MidiMap::Learned learned;
  std::string data;
};

/// Each moves some of the bytes asked for and says how many; 0 or less ends the stream.
using ReadBytes = std::function<std::int64_t(char*, std::size_t)>;
using WriteBytes = std::function<std::int64_t(const char*, std::size_t)>;

bool writeState(const SavedState& state, const WriteBytes& write);

/// Nothing if the bytes are cut short, damaged or of a later layout. Reads no further than the state's end.
std::optional<SavedState> readState(const ReadBytes& read);

}  // namespace trimpot::kit
