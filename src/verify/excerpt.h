#pragma once

#include "verify/bench.h"

namespace trimpot::verify {

/// The part of a job that is compared.
struct ChosenExcerpt {
  Project job;  ///< With its rate known, and a tail that makes every take as long as the excerpt.
  std::optional<analysis::Sound> firstTake;  ///< If one of the trials was just that.
  bool isWhole = false;
};

/// Up to `span` seconds from the job's first sound. Renders the job as given, and passes on its warnings.
ChosenExcerpt chooseExcerpt(Project job, double span, Bench& bench);

}  // namespace trimpot::verify
