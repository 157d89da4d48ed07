// What a plugin is, and what goes in and out of it.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "model/state.h"

namespace trimpot {

struct PluginInfo {
  std::string path;    ///< Of the module.
  std::string format;  ///< Its name.
  std::string id;
  std::string name;
  std::string vendor;
  std::string version;
  std::string category;
};

/// What was found in one module.
struct Scanned {
  std::string path;
  std::vector<PluginInfo> plugins;
  std::string error;  ///< Why it could not be looked into.
};

struct Bus {
  std::string name;
  int channels = 0;
  bool isMain = false;
  unsigned midiChannels = 0;  ///< A bit for each MIDI channel that the plugin says is heard on this output.
  std::uint32_t mask = 0;     ///< As `AudioFormat::mask`.
};

struct Buses {
  std::vector<Bus> inputs, outputs;

  /// Indices, or -1 where there is none.
  int mainInput() const { return first(inputs, true); }
  int sidechain() const { return first(inputs, false); }
  int mainOutput() const { return outputs.empty() || first(outputs, true) >= 0 ? first(outputs, true) : 0; }

 private:
  static int first(const std::vector<Bus>& buses, bool isMain) {
    for (std::size_t i = 0; i < buses.size(); ++i) {
      if (buses[i].isMain == isMain) return static_cast<int>(i);
    }
    return -1;
  }
};

/// A value that each note has of its own. It is normalised as VST3 does: tuning spans ±120 semitones, and volume is a
/// quarter of the gain.
struct NoteExpression {
  /// In the order of CLAP's ids, which VST3 shares up to `brightness`.
  enum class Kind { volume, pan, tuning, vibrato, expression, brightness, pressure, custom };
  std::uint32_t id = 0;
  Kind kind = Kind::custom;
  std::string name;
  double low = 0, high = 1;

  /// The unit in which users write it.
  const char* units() const { return kind == Kind::tuning ? "st" : kind == Kind::volume ? "dB" : ""; }

  static constexpr std::array<const char*, 7> kindNames{"volume",     "pan",        "tuning",  "vibrato",
                                                        "expression", "brightness", "pressure"};
  static constexpr double fromSemitones(double semitones) { return 0.5 + semitones / 240; }
  static constexpr double toSemitones(double value) { return (value - 0.5) * 240; }
  static constexpr double fullGain = 4;
};

/// The three ways in which a finger moves on an MPE controller.
enum class Dimension { x, y, pressure };
constexpr std::array<const char*, 3> dimensionNames{"x", "y", "pressure"};

/// A MIDI controller that a VST3 plugin takes as a parameter.
struct MidiMapping {
  static constexpr int pressure = 128, bend = 129, program = 130, numbers = 131;
  int channel = 0;
  int number = 0;  ///< A CC number, or one of the constants above.
  ParamId parameter{};
  int steps = 0;  ///< Of a program parameter.

  /// The number of the message with these bytes, or -1 if it is of another kind.
  static constexpr int numberOf(const std::array<std::uint8_t, 3>& bytes) {
    switch (bytes[0] >> 4) {
      case 0xb:
        return bytes[1];
      case 0xc:
        return program;
      case 0xd:
        return pressure;
      case 0xe:
        return bend;
      default:
        return -1;
    }
  }
};

/// What a plugin's first note input takes.
struct NoteInput {
  bool takesNotes = false;  ///< As events with ids.
  bool takesMidi = false;   ///< As raw bytes.
  bool takesSysex = false;
  int channels = 16;
  std::vector<NoteExpression> expressions;
  std::array<std::optional<std::uint32_t>, 3> physical;  ///< The expression that the plugin names for each dimension.
  std::vector<MidiMapping> mappings;

  bool exists() const { return takesNotes || takesMidi; }
  /// Whether the mapped parameters only stand in for messages, which the plugin rebuilds from them.
  bool hasStandIns() const;
};

/// What comes out of a plugin's first note output.
struct NoteOutput {
  bool exists = false;
  bool isEffect = false;  ///< Its MIDI takes the place of what it is given, as an arpeggiator's does.
};

/// A factory program: a step of a program parameter, or a preset that the plugin's format can load.
struct Program {
  std::string name;  ///< After its folder or category, if it has one: "Basses/Deep End".
  ParamId parameter{};
  Normalized value;
  std::string location, key;  ///< Of a preset.
  std::string ownName;        ///< What the plugin calls it, which may not be the name of its file.
};

/// A parameter whose value is a file, such as an impulse response. It has no travel, so it can only be set.
struct FileParameter {
  std::string name, symbol;
  std::string path;  ///< Empty if it has none.
};

}  // namespace trimpot
