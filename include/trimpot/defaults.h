// What a render uses unless it is told otherwise, in the command, files, Python and C++ alike.
#pragma once

namespace trimpot::defaults {

inline constexpr int rate = 48000;
inline constexpr int block = 512;
inline constexpr int resolution = 32;
inline constexpr bool split = true;
inline constexpr double bpm = 120;
inline constexpr double timeout = 60;  ///< In seconds.

}  // namespace trimpot::defaults
