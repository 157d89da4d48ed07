#pragma once

#include <cstdint>
#include <vector>

#include "sdk/vst3.h"

namespace trimpot::vst3 {

constexpr int mostChannels = 64;

/// The arrangements of this width, the likeliest first: that of a WAV channel mask, if it is not 0, then the named
/// ones. Ambisonics lead those if `present` is ambisonic. Never empty.
std::vector<vst::SpeakerArrangement> arrangementsOf(int channels, std::uint32_t mask = 0,
                                                    vst::SpeakerArrangement present = 0);

/// The WAV channel mask of the same speakers, or 0 if there is none.
std::uint32_t maskOf(vst::SpeakerArrangement arrangement);

}  // namespace trimpot::vst3
