// How the result of a match is shown.
#pragma once

#include "match/match.h"

namespace trimpot::matching {

/// "the difference is at -72.4 dB"
std::string errorText(const Result& result);
std::string toText(const Result& result);
std::string toJson(const Result& result);
/// The search, and the spectra and levels of the target and of what was found.
std::string toSvg(const Result& result, const analysis::Sound& target);

}  // namespace trimpot::matching
