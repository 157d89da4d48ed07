// SMPTE times. Each throws `InputError`, with no place.
#pragma once

#include <string_view>

namespace trimpot {

struct FrameRate {
  int counted = 0;      ///< The frames in a second of timecode.
  bool isSlow = false;  ///< They run at 1000/1001 of that, as 29.97 does.
  bool drops = false;
};

/// From "25", "29.97", "30000/1001" or "29.97df".
FrameRate frameRateOf(std::string_view text);

/// Whether it has the four fields of "00:01:02:12", with or without a rate.
bool isTimecode(std::string_view text);

/// From "00:01:02:12@25". A semicolon before the frames marks drop-frame.
double secondsOfTimecode(std::string_view text);

}  // namespace trimpot
