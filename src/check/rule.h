#pragma once

#include <span>
#include <string>
#include <vector>

namespace trimpot::check {

class Trial;

struct Rule {
  const char* id;
  const char* summary;
  void (*run)(Trial&);
  bool playsAudio = false;
};

/// What a plugin should do, in our words, and the header of each format that it rests on.
struct Requirement {
  const char* text;
  const char* vst3Header = "ivsteditcontroller.h";
  const char* clapHeader = "ext/params.h";
};

constexpr const char* crashRule = "crash";
constexpr const char* atDefaults = "at its defaults";
constexpr Requirement survives{"A plugin comes back from every call that a host may make.", "ivstaudioprocessor.h",
                               "plugin.h"};

/// The rules of `trimpot check`, in the order in which they run.
std::span<const Rule> checkRules();

/// Those of `rules` that `only` names, or all, without those that `skip` names. Throws `InputError` for an unknown id.
std::vector<Rule> chooseRules(std::span<const Rule> rules, const std::vector<std::string>& only,
                              const std::vector<std::string>& skip);

}  // namespace trimpot::check
