#pragma once

#include <optional>

#include "check/trial.h"

namespace trimpot::check {

/// How gravely a format takes something, and why.
struct Fault {
  Severity severity;
  const Requirement* requirement;
};

/// A format's own rules, and its say in those that all formats share. The defaults ask nothing more of a plugin.
class FormatRules {
 public:
  /// What the shared rules may expect of its plugins and their hosts.
  struct Habits {
    bool announcesLoads = false;       ///< A plugin must say when a state has changed its values.
    bool convertsPlainValues = false;  ///< The plugin, and not the host, converts between normalised and plain values.
    bool storesPlainValues = false;    ///< Projects store plain values, and not places in the travel.
  };

  explicit FormatRules(Habits habits) : habits(habits) {}
  virtual ~FormatRules() = default;

  /// They run after the shared ones, and only on its plugins.
  virtual std::span<const Rule> ownRules() const { return {}; }
  /// The header or the part of its specification that a shared requirement rests on.
  virtual const char* sourceOf(Topic topic) const = 0;

  /// Its parts of `unique-ids`, `default-in-range` and `consistent-flags`.
  virtual void checkId(Trial&, const Parameter&) const {}
  virtual void checkDefaults(Trial& trial) const;
  virtual void checkFlags(Trial&) const {}

  /// Reports a value of the host's that came back as `edit`. False if the format allows that.
  virtual bool reportEcho(Trial& trial, const Parameter& parameter, const Edit& edit) const;
  /// What a recordable edit outside a gesture is; nothing if it needs none.
  virtual std::optional<Fault> editWithoutGesture(const Parameter&) const { return {}; }

  /// If a misplaced call is the doing of the plugin's framework, and not of its author: a sentence that says so.
  virtual std::string frameworkBehind(Plugin&, const char* /*call*/) const { return {}; }

  /// Whether an active plugin takes this parameter without audio.
  virtual bool takesInFlush(const Parameter& parameter) const { return parameter.flags.automatable; }
  /// Its part of `flush`, before the sound is compared. False once it has reported a fault.
  virtual bool checkFlushedValues(Trial&) const { return true; }
  /// What it is if a value that came without audio is not heard.
  virtual Fault unheardFlush() const;

  const Habits habits;
};

constexpr Requirement defaultInRange{"A range is finite and runs upwards, and the default lies in it."};
constexpr Requirement defaultOnStep{"The range and the default of a stepped parameter should lie on steps."};

/// Both allow for the rounding of a float.
bool isOutside(double value, double low, double high);
bool isWhole(double value);

/// The warning for a value of the host's that comes back out of a block.
void reportEchoedChange(Trial& trial, const Parameter& parameter, const Edit& edit);

}  // namespace trimpot::check
