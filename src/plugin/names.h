#pragma once

#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/parameter.h"

namespace trimpot {

/// Finds parameters by what users call them: a name in any letter case, `group/name`, a symbol, or `id:NUMBER`.
class Names {
 public:
  Names(std::string plugin, std::span<const Parameter> parameters)
      : plugin_(std::move(plugin)), parameters_(parameters) {}

  /// An unknown name is an error with suggestions, an ambiguous one an error with the candidates.
  const Parameter& find(std::string_view name);
  bool knows(std::string_view name) { return !candidates(name).empty(); }

 private:
  std::vector<const Parameter*> candidates(std::string_view name);

  std::string plugin_;
  std::span<const Parameter> parameters_;
  std::unordered_map<std::string, std::vector<const Parameter*>> byLetters_;
};

/// For each, the shortest that is its alone: its name, `group/name`, its symbol or `id:NUMBER`.
std::map<ParamId, std::string> shortestNames(std::span<const Parameter> parameters);

/// "Low-Gain" and "low_gain" have the same letters, so that names can be Python keywords.
std::string lettersOf(std::string_view name);

/// Each throws `InputError` if the parameter's flags forbid it.
void requireSettable(const Parameter& parameter);
void requireAutomatable(const Parameter& parameter);

}  // namespace trimpot
