#pragma once

#include "check/runner.h"

namespace trimpot::check {

/// Gives the location of what a user calls a plugin.
using Locate = std::function<std::string(const std::string& plugin)>;

/// The rules of `trimpot diff`.
std::span<const Rule> diffRules();

/// Compares the plugin that `plan` names with its `oldNamed`: another plugin, or the path of a snapshot.
Outcome compare(Plan plan, std::span<const Rule> rules, Supervision supervision, const Locate& locate,
                const Progress& progress);

}  // namespace trimpot::check
