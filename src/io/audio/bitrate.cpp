#include "io/audio/bitrate.h"

#include <algorithm>
#include <vector>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/table.h"

namespace trimpot {
namespace {

// In kbit/s: all that MP3 has; for Vorbis, the nominal ones of its qualities from 0 to 10; otherwise the two ends.
std::vector<double> bitratesOf(std::string_view ending, AudioFormat format) {
  if (ending == ".mp3") {
    if (format.rate >= 32000) return {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320};
    if (format.rate >= 16000) return {8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160};
    return {8, 16, 24, 32, 40, 48, 56, 64};
  }
  std::vector<double> ofChannel{8, 6.0 * format.rate / 1000};
  if (ending == ".opus" || (ending == ".webm" && format.rate == 48000))
    ofChannel = {6, 256};
  else if ((ending == ".ogg" || ending == ".webm") && format.channels == 2)
    ofChannel = {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 250};
  else if (ending == ".ogg" || ending == ".webm")
    ofChannel = {48, 60, 70, 80, 86, 96, 110, 120, 140, 160, 240};
  for (double& each : ofChannel) each *= format.channels;
  return ofChannel;
}

}  // namespace

void checkBitrate(const std::string& path, std::string_view ending, AudioFormat format, int bitrate) {
  constexpr int leastForVorbis = 40000;
  if (ending == ".ogg" && format.rate < leastForVorbis)
    fail("{}: below {} Hz, Vorbis takes no {}. Give {}", path, leastForVorbis, option("bitrate"), option("quality"));
  const auto known = bitratesOf(ending, format);
  const double wanted = bitrate / 1000.0;
  if (ending == ".mp3" ? std::ranges::count(known, wanted) > 0 : wanted >= known.front() && wanted <= known.back())
    return;
  std::vector<std::string> names(known.size());
  std::ranges::transform(known, names.begin(), [](double each) { return formatNumber(each, 5) + 'k'; });
  fail<Code::outOfRange>(
      "{}: for {} channel{} at {} Hz, its {} is {}; {}k is not", path, format.channels, format.channels == 1 ? "" : "s",
      format.rate, option("bitrate"),
      ending == ".mp3" ? "one of " + joined(names) : fmt::format("from {} to {}", names.front(), names.back()),
      formatNumber(wanted));
}

double compressionFor(std::string_view ending, AudioFormat format, int bitrate) {
  auto known = bitratesOf(ending, format);
  if (ending == ".mp3") known = {known.front(), known.back()};
  const double wanted = bitrate / 1000.0;
  const auto above = std::lower_bound(known.begin() + 1, known.end() - 1, wanted);
  const double steps = static_cast<double>(above - known.begin()) - (*above - wanted) / (*above - above[-1]);
  return std::clamp(1 - steps / static_cast<double>(known.size() - 1), 0.0, 1.0);
}

}  // namespace trimpot
