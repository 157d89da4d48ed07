#include "verify/excerpt.h"

#include "analysis/difference.h"
#include "base/quantity.h"
#include "render/output_collector.h"
#include "verify/variants.h"

namespace trimpot::verify {
namespace {

// In seconds: how far the first sound is looked for.
constexpr double latestOnset = 600;

struct Opening {
  analysis::Sound sound;
  std::optional<double> onset;
  double seconds = 0;
  bool isWhole = false;
};

Opening renderOpening(Project job, JobExcerpt excerpt, Bench& bench) {
  job.timing.excerpt = excerpt;
  bench.endProcess();
  Opening opening{bench.render(job)};
  const double rate = opening.sound.rate;
  const Frames frames = std::llround(excerpt.from * rate) + static_cast<Frames>(opening.sound.frames());
  if (const auto onset = analysis::onsetOf(opening.sound, Tail::threshold))
    opening.onset = excerpt.from + static_cast<double>(*onset) / rate;
  opening.seconds = static_cast<double>(frames) / rate;
  opening.isWhole = frames < std::llround(excerpt.to * rate);
  return opening;
}

// A careful render shows where the sound should start. The job as given may be silent there by its very fault.
std::optional<double> findOnset(const Project& job, double span, Bench& bench) {
  const Project careful = withPace(withWait(withPreroll(job, longPreroll(job, 0)), longWait(job)), {});
  for (double to = 4 * span;; to = std::min(8 * to, latestOnset)) {
    const Opening opening = renderOpening(careful, {.to = to}, bench);
    if (opening.onset || opening.isWhole) return opening.onset;
    if (to >= latestOnset) {
      fail("the output is silent for its first {} s, so there is nothing to compare. Verify a part that sounds",
           formatNumber(to));
    }
  }
}

}  // namespace

ChosenExcerpt chooseExcerpt(Project job, double span, Bench& bench) {
  JobExcerpt excerpt{.to = span};
  Opening opening = renderOpening(job, excerpt, bench);
  auto warnings = bench.warnings();
  job.timing.rate = opening.sound.rate;
  job.fixesRate = true;

  const double leadIn = span / 3;
  if (!opening.isWhole && opening.onset.value_or(span) > leadIn) {
    if (const double onset = findOnset(job, span, bench).value_or(0); onset > leadIn) {
      excerpt.from = std::floor(onset * 10) / 10;
      excerpt.to = excerpt.from + span;
      opening = renderOpening(job, excerpt, bench);
      warnings = bench.warnings();
    }
  }
  if (opening.seconds == 0) fail("the output is empty, so there is nothing to compare. Give an input or a tail");
  for (const Diagnostic& warning : warnings) bench.tell(warning);

  // If the job as given ends where the careful one only begins to sound, that is compared with its silence.
  if (opening.sound.frames() > 0) excerpt.to = opening.seconds;
  excerpt.gathersLanes = !opening.isWhole;
  job.timing.excerpt = excerpt;
  job.tail = excerpt.to;
  ChosenExcerpt chosen{std::move(job), {}, opening.isWhole};
  if (opening.sound.frames() > 0 && !(excerpt.gathersLanes && hasLanes(chosen.job)))
    chosen.firstTake = std::move(opening.sound);
  return chosen;
}

}  // namespace trimpot::verify
