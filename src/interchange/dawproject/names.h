// DAWproject's words for what trimpot calls otherwise.
#pragma once

#include <array>
#include <string_view>

#include "model/automation.h"
#include "model/midi.h"

namespace trimpot::dawproject {

struct ExpressionName {
  std::string_view theirs, ours;
  double rest;  ///< The plain value of a note that has no lane.
};
constexpr std::array<ExpressionName, 5> expressionNames{{{"transpose", "tuning", 0},
                                                         {"gain", "volume", 0},
                                                         {"pan", "pan", 0.5},
                                                         {"timbre", "brightness", -1},
                                                         {"pressure", "pressure", 0}}};

struct MessageName {
  std::string_view name;
  MidiMessage::Kind kind;
  const char* number;  ///< The attribute that holds the first data byte, if the value is the second.
};
constexpr std::array<MessageName, 5> messageNames{{{"channelController", MidiMessage::controller, "controller"},
                                                   {"polyPressure", MidiMessage::keyPressure, "key"},
                                                   {"channelPressure", MidiMessage::pressure, nullptr},
                                                   {"pitchBend", MidiMessage::bend, nullptr},
                                                   {"programChange", MidiMessage::program, nullptr}}};

struct PluginElement {
  std::string_view element, format;
  bool hasUuid;         ///< Its id is written with dashes.
  bool hasPlainValues;  ///< Hosts know its parameters' own ranges.
};
constexpr std::array<PluginElement, 2> pluginElements{
    {{"Vst3Plugin", "vst3", true, false}, {"ClapPlugin", "clap", false, true}}};
/// For a plugin that is named as "vst3:ID" is; null if the format has no element for it.
const PluginElement* elementFor(std::string_view plugin);

/// Whether the format has a target for this lane of a portable plugin.
bool isWritable(const WrittenLane& lane);

}  // namespace trimpot::dawproject
