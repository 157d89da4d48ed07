// Sounds compared sample by sample.
#pragma once

#include <optional>

#include "analysis/sound.h"

namespace trimpot::analysis {

/// The RMS of its loudest channel.
double levelOf(const Sound& sound);

/// The first frame in which any channel is above `threshold`.
std::optional<std::size_t> onsetOf(const Sound& sound, float threshold);

/// The RMS of `a` less `b`, in the channel and the `window` of seconds where it is greatest. What one of them lacks, in
/// length or in width, counts as silence.
double worstResidual(const Sound& a, const Sound& b, double window);

}  // namespace trimpot::analysis
