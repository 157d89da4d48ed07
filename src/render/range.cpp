#include "render/range.h"

#include <algorithm>

#include "base/fail.h"
#include "base/quantity.h"
#include "io/audio/audio_file.h"
#include "io/audio/spool.h"
#include "platform/paths.h"
#include "render/output_collector.h"
#include "timeline/fader.h"

namespace trimpot {
namespace {

// A bar and a MIDI file's end may be rounded to neighbouring samples.
constexpr Frames rangeSlack = 1;

// Nothing for a pipe. A file that does not tell its length is decoded, but not far past `enough`.
std::optional<Frames> lengthOfInput(const AudioInput& input, const AudioSource& opened, Frames enough) {
  if (opened.length() || input.path == "-" || !pathExists(input.path) || fileKey(input.path).empty())
    return opened.length();
  const auto source = resampled(openAudio(input.path, [](const Diagnostic&) {}), opened.format().rate);
  const AudioBlock block(source->format().channels);
  Frames length = 0;
  while (const auto count = length <= enough ? source->read(block.channels(), AudioBlock::frames) : 0)
    length += static_cast<Frames>(count);
  return length;
}

std::optional<Frames> lengthBeforeTail(const ProjectInputs& inputs, Frames enough) {
  const Project& project = inputs.project;
  Frames longest = std::max(inputs.clipsEnd, project.timing.frames(std::max(project.seconds, inputs.midiSeconds)));
  for (std::size_t i = 0; i < project.tracks.size(); ++i) {
    if (!project.tracks[i].input.exists()) continue;
    const auto length = lengthOfInput(project.tracks[i].input, *inputs.tracks[i].audio.front(), enough);
    if (!length) return {};
    longest = std::max(longest, *length);
  }
  return longest;
}

void checkInside(const Project& project, const Range& range, Frames end, bool checksTo, const std::string& ending) {
  const Timing& timing = project.timing;
  const bool startsLate = range.from > 0 && timing.frames(range.from) >= end;
  if (!startsLate && !(checksTo && range.to && timing.frames(*range.to) > end + rangeSlack)) return;
  fail<Code::outOfRange>("{} is at {}, outside the render: {}. Give an earlier time, or a longer {}",
                         option(startsLate ? "from" : "to"), formatClock(startsLate ? range.from : *range.to), ending,
                         option("tail"));
}

std::string clockOf(const Project& project, Frames frames) {
  return formatClock(static_cast<double>(frames) / project.timing.rate);
}

}  // namespace

Range rangeOf(const ProjectInputs& inputs) {
  const Project& project = inputs.project;
  const Timing& timing = project.timing;
  const auto secondsAt = [&](const char* key, std::optional<Time> time) -> std::optional<double> {
    if (!time) return {};
    const TempoMap& tempo = inputs.silence.tempo;
    return withPlace([&] { return option(key); },
                     [&] { return secondsOf(tempo.withoutBars(*time), tempo, timing.rate); });
  };
  const Range range{secondsAt("from", project.delivery.start()).value_or(0), secondsAt("to", project.delivery.end())};
  if (range.from == 0 && !range.to) return range;
  if (range.to && timing.frames(*range.to) <= timing.frames(range.from)) {
    fail<Code::outOfRange>("{} is at {}, and not after the start at {}. Give a later time", option("to"),
                           formatClock(*range.to), formatClock(range.from));
  }
  const Frames last = timing.frames(range.to.value_or(range.from));
  const auto length = lengthBeforeTail(inputs, last + rangeSlack);
  if (!length) return range;
  if (project.delivery.wraps) {
    checkLoopEnd(project, last, *length);
  } else if (project.tail) {
    const Frames end = *length + timing.frames(*project.tail);
    checkInside(project, range, end, true, "it ends at " + clockOf(project, end));
  } else {
    checkInside(project, range, *length + timing.frames(Tail::limit), true,
                fmt::format("the input ends at {}, and the tail within {} s", clockOf(project, *length),
                            formatNumber(Tail::limit)));
  }
  return range;
}

void checkLoopEnd(const Project& project, Frames end, Frames input) {
  if (input > end + rangeSlack) {
    fail("with {}, {} sets the loop's length, and the input goes on to {}. Leave it out, or cut the input first",
         wrapOption(), option("to"), clockOf(project, input));
  }
}

void checkReached(const Project& project, const Range& range, Frames played, const Warn& warn) {
  checkInside(project, range, played, project.tail.has_value(), "it ends at " + clockOf(project, played));
  if (range.to && project.timing.frames(*range.to) > played + rangeSlack) {
    warn({Code::padded, say("the sound ends at {}, so silence fills the rest up to {} at {}", clockOf(project, played),
                            option("to"), formatClock(*range.to))});
  }
}

}  // namespace trimpot
