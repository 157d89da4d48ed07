// The parts of a project that users write as words, alike in every front end. Each throws `InputError`, with no place.
#pragma once

#include <span>
#include <string_view>

#include "project/project.h"

namespace trimpot {

/// An option of a whole project, by its key in a file. The command's flag is that key with dashes.
struct ProjectOption {
  enum class Kind { number, whole, flag, text, numberOrText };
  std::string_view key;
  Kind kind;
  void (*set)(Project& project, std::string_view value);  ///< A flag's value is "on" or "off".
};
std::span<const ProjectOption> projectOptions();
void setOption(Project& project, std::string_view key, std::string_view value);

/// A factor, from "-6 dB", "50%" or "0.5x". A bare number is in decibels.
double gainOf(std::string_view text);
double panOf(std::string_view text);
double mixOf(std::string_view text);
bool switchOf(std::string_view text);
int channelsOf(std::string_view text);
int midiChannelOf(std::string_view text);

/// `target` is `NAME[@DEPTH]`.
MpeMap mpeMapOf(std::string_view dimension, std::string_view target);

/// In bits a second, from "320k" or "320000".
int bitrateOf(std::string_view text);

SampleFormat sampleFormatOf(std::string_view name);
const char* nameOf(SampleFormat format);

FadeShape fadeShapeOf(std::string_view name);
const char* nameOf(FadeShape shape);

/// Seconds, or nothing for "auto".
std::optional<double> secondsOrAuto(std::string_view text);

}  // namespace trimpot
