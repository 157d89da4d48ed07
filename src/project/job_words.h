// The parts of a job that users write as words. Each throws `InputError`, with no place.
#pragma once

#include <string_view>

#include "project/job.h"

namespace trimpot {

/// `target` is `NAME[@DEPTH]`.
MpeMap mpeMapOf(std::string_view dimension, std::string_view target);

SampleFormat sampleFormatOf(std::string_view name);
const char* nameOf(SampleFormat format);

/// Seconds, or nothing for "auto".
std::optional<double> tailOf(std::string_view text);

}  // namespace trimpot
