#include "io/automation/timecode.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot {

FrameRate frameRateOf(std::string_view text) {
  const auto slash = text.find('/');
  const bool isRatio = slash != std::string_view::npos;
  const auto last = parseQuantity(isRatio ? text.substr(slash + 1) : text);
  const double rate = !last     ? 0
                      : isRatio ? parseNumber(text.substr(0, slash)).value_or(0) / last->number
                                : last->number;
  const double counted = std::round(rate);
  const bool isSlow = rate != counted && std::abs(rate - counted / 1.001) < 0.005;
  if (!(counted >= 1 && counted <= 1000) || (rate != counted && !isSlow) ||
      !(last->unit.empty() || last->unit == "fps" || last->unit == "df" || last->unit == "ndf"))
    fail("{} is not a frame rate. Write one such as 24, 25, 23.976 or 29.97", quote(text));
  return {static_cast<int>(counted), isSlow, last->unit == "df"};
}

bool isTimecode(std::string_view text) {
  const auto code = trim(text.substr(0, text.find('@')));
  return code.find_first_not_of("0123456789:;") == std::string_view::npos &&
         std::ranges::count(code, ':') + std::ranges::count(code, ';') == 3;
}

double secondsOfTimecode(std::string_view text) {
  const auto at = text.find('@');
  if (at == std::string_view::npos) {
    fail("{} is a SMPTE time, which needs a frame rate. Write it as {}@25, or for a range give {}", quote(text), text,
         option("frame_rate"));
  }
  FrameRate rate = frameRateOf(text.substr(at + 1));
  auto code = trim(text.substr(0, at));
  rate.drops = rate.drops || code.find(';') != std::string_view::npos;
  if (rate.drops && !(rate.isSlow && rate.counted % 30 == 0))
    fail("{} is drop-frame, which only 29.97 and 59.94 have. Write colons, or another frame rate", quote(text));

  std::array<double, 4> fields{};
  for (double& field : fields) {
    const auto end = std::min(code.find_first_of(":;"), code.size());
    field = parseNumber(code.substr(0, end)).value_or(-1);
    code.remove_prefix(std::min(end + 1, code.size()));
  }
  const auto [hour, minute, second, frame] = fields;
  // Drop-frame leaves out the first numbers of each minute but every tenth.
  const int dropped = rate.drops ? rate.counted / 15 : 0;
  const bool isDropped = second == 0 && frame < dropped && std::fmod(minute, 10) != 0;
  if (std::ranges::min(fields) < 0 || minute >= 60 || second >= 60 || frame >= rate.counted || isDropped)
    fail<Code::outOfRange>("there is no frame {}. Write hours:minutes:seconds:frames, each from 0", quote(text));
  const double minutes = 60 * hour + minute;
  const double frames = (60 * minutes + second) * rate.counted + frame - dropped * (minutes - std::floor(minutes / 10));
  return frames * (rate.isSlow ? 1001 : 1000) / (1000.0 * rate.counted);
}

}  // namespace trimpot
