// Whether a job's render can be trusted: an excerpt of it is rendered in several ways, which should all sound alike.
#pragma once

#include "client/client.h"
#include "verify/verdict.h"

namespace trimpot::verify {

constexpr double usualSpan = 3;

struct Options {
  std::optional<double> span;  ///< How many seconds are compared, from the first sound on.
  /// Hears of each question as it is taken up, and which share of them has been answered.
  std::function<void(const std::string& question, double fraction)> progress;
};

/// Writes no file. The client's worker is replaced many times. It gets the
/// warnings of the job as given, once. What `render` would throw is thrown.
Verdict examine(Project job, Client& client, const Options& options, const Arrays& arrays = {});

}  // namespace trimpot::verify
