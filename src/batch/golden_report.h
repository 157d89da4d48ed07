// Golden tests for people, for programs and for CI. docs/measure.md describes each form.
#pragma once

#include "batch/golden.h"

namespace trimpot {

const char* nameOf(GoldenOutcome::Status status);

std::string toText(std::span<const GoldenOutcome> outcomes, const std::string& jobFile);
std::string toJson(std::span<const GoldenOutcome> outcomes);
std::string toJunit(std::span<const GoldenOutcome> outcomes, const std::string& jobFile);

}  // namespace trimpot
