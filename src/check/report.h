// An outcome for people, for programs and for CI. docs/check.md describes each form.
#pragma once

#include "check/findings.h"
#include "check/rule.h"

namespace trimpot::check {

/// One for each plugin that was checked.
std::string toText(std::span<const Outcome> outcomes);
std::string toJson(std::span<const Outcome> outcomes);
std::string toJunit(std::span<const Outcome> outcomes);

std::string toText(std::span<const Rule> rules);
std::string toJson(std::span<const Rule> rules);

}  // namespace trimpot::check
