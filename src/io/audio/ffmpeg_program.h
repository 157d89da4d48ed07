// Starting ffmpeg, and reading what it says.
#pragma once

#include <string_view>

#include "platform/child_program.h"

namespace trimpot::ffmpeg {

using Arguments = std::vector<std::string>;

/// Its path. Throws `InputError` if it is missing, for the file `name`.
std::string programFor(const std::string& name, std::string_view need, std::string_view otherWay);
/// Its first input is standard input.
Arguments commandFor(std::string_view demuxer, std::string_view level, const Arguments& rest);

/// What a child wrote to a scratch file.
std::string textIn(const Descriptor& file);
/// The first complaint, without the address of the decoder that made it.
std::string complaintIn(const Descriptor& errors);
/// The lines of ffmpeg's metadata file, in which a backslash keeps the next character.
std::vector<std::string> linesOf(std::string_view text);

}  // namespace trimpot::ffmpeg
