#include "timeline/pass_source.h"

#include <algorithm>

#include "base/fail.h"
#include "timeline/fader.h"

namespace trimpot {

PassSource::PassSource(std::unique_ptr<AudioSource> source, AudioOpener reopen, const Playhead& playhead, Frames end)
    : format_(source->format()),
      reader_{std::move(source)},
      reopen_(std::move(reopen)),
      playhead_(playhead),
      end_(end) {}

PassSource::Reader PassSource::openAt(Frames position) const {
  Reader reader{reopen_(), position};
  reader.source->skip(position);
  return reader;
}

void PassSource::seek(Frames position) {
  if (reader_.position == position) return;
  auto spare = std::exchange(spare_, {});
  if (!spare || spare->position > position) spare = openAt(position);
  spare->source->skip(position - spare->position);
  reader_ = {std::move(spare->source), position};
}

std::size_t PassSource::read(std::span<float* const> channels, std::size_t frames) {
  const Frames first = time_;
  time_ = std::min(first + static_cast<Frames>(frames), end_);
  std::vector<float*> to(channels.begin(), channels.end());
  playhead_.forEach(first, time_, [&](const Playhead::Stretch& stretch) {
    const auto wanted = static_cast<std::size_t>(stretch.end - stretch.start);
    std::size_t count = 0;
    if (stretch.rolls) {
      seek(stretch.from);
      count = reader_.source ? reader_.source->read(to, wanted) : 0;
      reader_.position += stretch.end - stretch.start;
      if (count < wanted) reader_.source.reset();
    }
    for (float*& channel : to) channel = std::fill_n(channel + count, wanted - count, 0.0F);
  });
  return time_ - first;
}

std::vector<Pass> placedPasses(const Project& project, const TempoMap& tempo) {
  constexpr Frames shortestLoop = 64;
  const auto place = [&](Time time) { return project.timing.frames(secondsOf(time, tempo, project.timing.rate)); };
  std::vector<Pass> passes;
  passes.reserve(project.passes.size());
  for (const auto& [at, from, rolls, loop] : project.passes) {
    const Pass pass{place(at), place(from), rolls, loop.empty() ? 0 : place(loop[0]),
                    loop.empty() ? 0 : place(loop[1])};
    if (!passes.empty() && pass.at < passes.back().at)
      fail(R"(pass {} comes before the one above it. Put the "passes" in order of "at")", passes.size() + 1);
    if (!loop.empty() && pass.loopEnd - pass.loopStart < shortestLoop)
      fail("the loop of pass {} must end {} samples or more after its start", passes.size() + 1, shortestLoop);
    passes.push_back(pass);
  }
  return passes;
}

}  // namespace trimpot
