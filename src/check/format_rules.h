#pragma once

#include <optional>

#include "check/trial.h"

namespace trimpot::check {

/// How gravely a format takes something, and why.
struct Fault {
  Severity severity;
  const Requirement* requirement;
};

/// What a format may let its host do to a plugin.
enum class Liberty {
  sharedBuffers,  ///< The main input's are the main output's. The caller does it; the format only allows it.
  noTransport,
  emptyTransport,  ///< It is there, and none of its fields is valid.
  doubles,
  silenceFlags,    ///< Silent inputs are marked as such.
  looseSidechain,  ///< It is as unconnected as it can be.
};

/// A layout of buses, or a state, that a host may give a new instance.
struct Offer {
  std::string name;
  std::function<bool(Specimen&)> make;  ///< False if the plugin refuses.
};

/// A format's own rules, and its say in those that all formats share. The defaults ask nothing more of a plugin.
class FormatRules {
 public:
  /// What the shared rules may expect of its plugins and their hosts.
  struct Habits {
    bool announcesLoads = false;       ///< A plugin must say when a state has changed its values.
    bool convertsPlainValues = false;  ///< The plugin, and not the host, converts between normalised and plain values.
    bool storesPlainValues = false;    ///< Projects store plain values, and not places in the travel.
    bool loadsBesideAudio = true;      ///< A host may load a state while blocks are processed.
    bool takesWildcards = false;       ///< A note-off may leave its note, key or channel open.
    bool refusesEmptyState = false;
    bool resetsOnActivation = false;  ///< It must, and not only should.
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

  /// Has the host do this to an inactive plugin from now on. False if the format or the plugin does not allow it.
  virtual bool take(Specimen& specimen, Liberty liberty) const = 0;
  /// From now on, `breach` is given a literal when what a plugin says of a block is untrue.
  virtual void audit(Specimen&, const char*& /*breach*/) const {}
  /// Beyond those that a width in the `Setup` brings about.
  virtual std::vector<Offer> ownLayouts(Plugin&) const { return {}; }
  /// For the plugin whose state this is.
  virtual std::vector<Offer> damagedStates(Trial& trial, const State& state) const;
  /// Whether `Processor::tail` is the plugin's word.
  virtual bool declaresTail(Plugin&) const { return false; }
  /// Whether the plugin has promised never to block its audio thread.
  virtual bool promisesRealTime(Plugin&) const { return false; }
  /// The library that holds its code.
  virtual std::string binaryOf(Plugin& plugin) const;

  const Habits habits;
};

constexpr Requirement defaultInRange{"A range is finite and runs upwards, and the default lies in it."};
constexpr Requirement defaultOnStep{"The range and the default of a stepped parameter should lie on steps."};

/// Both allow for the rounding of a float.
bool isOutside(double value, double low, double high);
bool isWhole(double value);

/// A bit for each of the first 64 channels whose samples are all zero, or with `orConstant` all the same.
std::uint64_t maskOfSilence(std::span<float* const> channels, std::size_t frames, bool orConstant = false);
/// From now on, the channels of this input bus have no buffers. The specimen's `around` is taken for that.
void disconnect(Specimen& specimen, int bus, const std::function<bool(int channel)>& isOptional);

/// The warning for a value of the host's that comes back out of a block.
void reportEchoedChange(Trial& trial, const Parameter& parameter, const Edit& edit);

}  // namespace trimpot::check
