#pragma once

#include <span>
#include <string>
#include <string_view>

#include "platform/input_stream.h"

namespace trimpot {

/// Appends up to `count` bytes; false if the input ended before that.
bool readMore(const Descriptor& input, std::string& bytes, std::size_t count, const std::string& name);

/// All of a file or pipe, which is refused if it is over `mostBytes`. `kind` is such as "a MIDI file".
std::string readWholeFile(const std::string& path, std::size_t mostBytes, std::string_view kind);

/// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends.
/// Throws `InputError` if the bytes are not text; `source` names them in messages.
std::string decodeText(std::string_view bytes, const std::string& source);

/// A user's text in quotes for a message: printable, and cut if it is long.
std::string quote(std::string_view text);

}  // namespace trimpot
