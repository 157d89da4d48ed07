// The frames of MP3, and of MPEG's layers 1 and 2.
#pragma once

#include "io/audio/survey.h"

namespace trimpot::mpeg {

/// Enough bytes for any test below.
constexpr std::size_t lookahead = 1 << 14;

/// Whether several frames in a row start here, which stray bytes will not mimic. Fewer than `lookahead` bytes are taken
/// for the file's last.
bool resumes(std::string_view bytes);

/// Passes the frames that start here, and adds them as a part or to the part that they continue. False if none does.
bool survey(ByteReader& input, Survey& survey);

}  // namespace trimpot::mpeg
