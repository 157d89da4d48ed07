// Whether two ways of rendering give the same sound, when neither may give the same samples twice.
#pragma once

#include <optional>

#include "verify/takes.h"

namespace trimpot::verify {

/// The residual up to which two takes are the same: -60 dB, or 0.01 dB of gain.
constexpr double tolerance = 1e-3;

struct Comparison {
  bool isSame = true;
  double difference = 0;  ///< As a share of the level. It is 0 for one that lies within the spread.
  bool allowsForSpread = false;
};

/// Makes as few takes as decide it. Only `careful` may be varied.
Comparison compare(Takes& given, Takes& careful);

/// Whether so few takes of `careful` already show that they are the same. If not, that is still open.
std::optional<Comparison> findSame(Takes& given, Takes& careful, std::size_t mostTakes);

/// The most by which the loudness of the takes made so far differs, over their whole length, as a factor.
double loudnessSpread(Takes& takes);

}  // namespace trimpot::verify
