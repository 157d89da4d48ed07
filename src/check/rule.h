#pragma once

#include <span>
#include <string>
#include <vector>

#include "plugin/format.h"

namespace trimpot::check {

class FormatRules;
class Trial;

/// What `trimpot check` and `trimpot diff` hold the plugins of a format to.
const FormatRules& rulesOf(const PluginFormat& format);

struct Rule {
  const char* id;
  const char* summary;
  void (*run)(Trial&);
  bool playsAudio = false;
  const PluginFormat* format = nullptr;  ///< The only one that it is for, if it is a format's own.
};

/// It runs in `trimpot-live`, which alone can make windows.
constexpr const char* editorRule = "editor";

/// Why the rule is not for a plugin of this format; empty if it is.
std::string whyInapplicable(const Rule& rule, const PluginInfo& plugin);

/// What a requirement is about. Each format names the header that it rests on there.
enum class Topic {
  none,
  identity,
  lifecycle,
  parameters,
  processing,
  eventTimes,
  outputChanges,
  latency,
  state,
  storedValues,
  threads,
  notes,
  tail,
  editor,
};

/// What a plugin should do, in our words.
struct Requirement {
  constexpr Requirement(const char* text, Topic topic = Topic::parameters) : text(text), topic(topic) {}
  /// One of a single format, which names its header itself.
  constexpr Requirement(const char* text, const char* header) : text(text), header(header) {}

  /// The header that it rests on in the format of this name; empty if there is none.
  std::string sourceIn(const std::string& format) const;

  const char* text;
  Topic topic = Topic::none;
  const char* header = nullptr;
};

constexpr const char* crashRule = "crash";
constexpr Requirement survives{"A plugin comes back from every call that a host may make.", Topic::lifecycle};

/// The rules of `trimpot check`, in the order in which they run.
std::span<const Rule> checkRules();

/// Those of `rules` that `only` names, or all, without those that `skip` names. Throws `InputError` for an unknown id.
std::vector<Rule> chooseRules(std::span<const Rule> rules, const std::vector<std::string>& only,
                              const std::vector<std::string>& skip);

}  // namespace trimpot::check
