// What a check or a comparison found, as plain values.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "model/ports.h"

namespace trimpot::check {

enum class Severity { error, warning, note };

constexpr const char* nameOf(Severity severity) {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "note";
}

struct Finding {
  std::string rule;
  Severity severity = Severity::note;
  std::optional<ParamId> id;
  std::string parameter;
  std::string message;              ///< What was measured.
  std::string requirement, header;  ///< Both empty if it says only why something is not measurable.
  std::string reproduce;
};

/// How far one rule got, apart from its findings.
struct Verdict {
  std::string rule;
  std::string measured;      ///< What it could judge; empty if nothing.
  std::string inapplicable;  ///< Why the rule has nothing to do with this plugin.
};

/// What is known of a plugin before any rule runs.
struct Survey {
  PluginInfo plugin;
  std::size_t parameters = 0, settable = 0, sampled = 0;
  int inputChannels = 0;
  bool takesNotes = false;
  std::vector<Diagnostic> warnings;  ///< Of the preset and the settings that it starts with.
};

struct Outcome {
  Survey survey;
  std::optional<PluginInfo> old;  ///< Of a comparison.
  int seed = 0;
  std::vector<Verdict> verdicts;
  std::vector<Finding> findings;

  /// Of one rule, or of all.
  std::size_t count(Severity severity, std::string_view rule = {}) const {
    std::size_t found = 0;
    for (const auto& finding : findings)
      found += finding.severity == severity && (rule.empty() || finding.rule == rule);
    return found;
  }
};

}  // namespace trimpot::check
