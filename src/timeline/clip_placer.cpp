#include "timeline/clip_placer.h"

#include "base/input_limits.h"
#include "base/quantity.h"
#include "io/audio/audio_file.h"
#include "project/validation.h"
#include "timeline/fader.h"

namespace trimpot {

ClipPlacer::ClipPlacer(const Project& project, const TempoMap& tempo,
                       std::function<AudioOpener(const AudioInput&)> openerOf)
    : timing_(project.timing), tempo_(tempo), openerOf_(std::move(openerOf)) {
  for (const Track& track : project.tracks) {
    for (const Clip& clip : track.clips) {
      if (clip.audio.exists()) entryOf(clip.audio).passes += clip.loops || clip.reverses ? 2 : 1;
    }
  }
}

const ClipPlacer::Source& ClipPlacer::sourceOf(const Clip& clip) {
  Source& source = entryOf(clip.audio);
  if (!source.open) {
    source.open = openerOf_(clip.audio);
    const auto audio = source.open();
    source.format = audio->format();
    source.length = audio->length();
    source.isCounted = audio->skipsAtOnce();
    if (source.passes > 1 && !audio->skipsAtOnce())
      source.open =
          decodedOnce(std::move(source.open), source.format, clip.audio.path.empty() ? "a clip" : clip.audio.path);
  }
  if (!source.isCounted && (!source.length || !clip.duration || clip.loops)) {
    source.length = countFrames(*source.open());
    source.isCounted = true;
  }
  return source;
}

PlacedClip ClipPlacer::place(const Clip& clip) {
  const int rate = timing_.rate;
  const double start = secondsOf(clip.start, tempo_, rate);
  const auto framesOf = [&](Time length) { return timing_.frames(secondsOf(length, start, tempo_, rate)); };
  const Source& source = sourceOf(clip);
  const Frames length = source.length.value_or(0);
  checkColumns(clip.matrix, source.format.channels);
  PlacedClip placed{.clip = &clip,
                    .open = source.open,
                    .format = source.format,
                    .start = timing_.frames(start),
                    .fadeIn = framesOf(clip.fadeIn),
                    .offset = framesOf(clip.offset),
                    .sourceLength = length};
  if (placed.offset >= length && (!clip.loops || length == 0)) {
    fail("the clip's {} lies past the end of {}, which is {} long", option("offset"),
         clip.audio.path.empty() ? "its audio" : clip.audio.path, formatClock(static_cast<double>(length) / rate));
  }
  if (clip.loops) placed.offset %= length;
  placed.end = clip.duration ? timing_.frames(start + secondsOf(*clip.duration, start, tempo_, rate))
                             : placed.start + std::llround(static_cast<double>(length - placed.offset) / clip.speed());
  if (placed.end > timing_.frames(limits::seconds))
    fail("the clip ends after {} s, which is longer than a project may be", formatNumber(limits::seconds));
  const Time backwards{-clip.fadeOut.amount, clip.fadeOut.unit};
  placed.fadeOut = timing_.frames(-secondsOf(backwards, static_cast<double>(placed.end) / rate, tempo_, rate));
  return placed;
}

}  // namespace trimpot
