// An outcome for people, for programs and for CI. docs/check.md describes each form.
#pragma once

#include "check/findings.h"
#include "check/rule.h"

namespace trimpot::check {

std::string toText(const Outcome& outcome);
std::string toJson(const Outcome& outcome);
std::string toJunit(const Outcome& outcome);

std::string toText(std::span<const Rule> rules);
std::string toJson(std::span<const Rule> rules);

}  // namespace trimpot::check
