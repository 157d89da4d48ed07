#include <algorithm>
#include <cmath>

#include "interchange/dawproject/context.h"

namespace trimpot::dawproject {

// A pass of a loop may begin in the middle of a fade. A fade that starts at the level `a` is the sum of a copy at the
// gain `a` and a copy that fades in from silence to `1 - a`.
void addFadedClip(daw::Song& song, std::size_t channel, const Clip& clip, std::span<const Ramp> ramps) {
  constexpr double slack = 1e-9;
  struct Edge {
    double level = 1, length = 0;
  } in, out;
  const double start = clip.start.amount, end = start + clip.duration->amount;
  for (const auto [silent, full] : ramps) {
    const bool rises = silent < full;
    const double length = rises ? full - start : end - full;
    if (length < slack) continue;
    Edge& edge = rises ? in : out;
    if (edge.length > 0) song.lacksEffect(channel, clip.place, "a fade within a fade", "the longer one plays");
    if (length > edge.length) edge = {std::max(1 - length / std::abs(full - silent), 0.0), length};
  }
  for (const Edge first : {Edge{in.level, 0}, Edge{1 - in.level, in.length}}) {
    for (const Edge last : {Edge{out.level, 0}, Edge{1 - out.level, out.length}}) {
      if (first.level * last.level < 1e-7) continue;
      Clip part = clip;
      part.gain *= std::round(first.level * last.level * 1e9) / 1e9;
      part.fadeIn = {first.length};
      part.fadeOut = {last.length};
      song.addClip(channel, std::move(part));
    }
  }
}

}  // namespace trimpot::dawproject
