// How much later a target comes than a plugin's output.
#pragma once

#include "analysis/alignment.h"
#include "analysis/sound.h"

namespace trimpot::matching {

/// By the waveforms of the first seconds that sound.
analysis::Alignment alignmentOf(const analysis::Sound& take, const analysis::Sound& target);

/// From takes at different settings, by their waveforms or else by their onsets. It is 0 if they disagree, since the
/// delay is then for the parameters to make.
Frames delayOf(std::span<const analysis::Sound> takes, const analysis::Sound& target, bool isInstrument);

}  // namespace trimpot::matching
