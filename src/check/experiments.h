// What several rules do to a plugin, and how they compare what comes of it.
#pragma once

#include "check/trial.h"

namespace trimpot::check {

/// A value that is far from `held`, on a step if there are steps, and short to write.
/// `chance` is from 0 up to 1.
Normalized otherValue(double chance, const Parameter& parameter, Normalized held);
/// Another value for each sampled parameter, but for programs, which would overwrite the rest.
Settings changeAll(Trial& trial);
/// Fewer changes, so that the plugin is likely to be heard: no bypass, no MIDI controller and only some switches.
Settings changeSome(Trial& trial);
/// Those that an active plugin takes without audio.
Settings flushable(Trial& trial, Settings settings);
/// Activates the plugin, and then hands it the values without audio.
void flushActive(Specimen& specimen, const Settings& settings);

/// What the plugin holds of these parameters.
Settings valuesOf(Plugin& plugin, const Settings& settings);
/// Whether two values are one, but for rounding or as far as the display can tell.
bool isSameValue(Plugin& plugin, const Parameter& parameter, Normalized a, Normalized b);
/// In quotes, as the plugin displays it.
std::string shown(Plugin& plugin, const Parameter& parameter, Normalized value);

/// The arguments of `trimpot render` for one jump, in whole blocks.
std::string jumpArguments(ParamId id, Frames time, Normalized value);

/// Halves `settings` for as long as one half still `fails`.
Settings narrow(Settings settings, const std::function<bool(const Settings&)>& fails);

/// How a new instance sounds once `settings` have settled.
Capture soundOf(Trial& trial, const Settings& settings, const Score& score = {});
/// The same, for long enough to hear an echo.
inline Capture longSoundOf(Trial& trial, const Settings& settings) {
  return soundOf(trial, settings, {.frames = Score::withEchoes});
}

/// The start and some other values, as far as the plugin's output is finite at them.
std::vector<Settings> settingsToTry(Trial& trial);
/// To follow a clause: nothing, or ", with 3 values changed".
std::string andWith(const Settings& settings);

/// A peak that no row of gains explains.
constexpr double runaway = 1e6;

/// Something that a host may do, and a render does not.
struct Hardship {
  std::string doing;  ///< In words that follow "crashed": "at 8000 Hz".
  std::function<Capture(const Settings&)> play;
  std::string flags;  ///< Those that have `render` do it, if any can.
  bool mayRefuse = false;
};
/// Reports a crash, a hang or a refusal, or output that is not finite or runs away, where an ordinary run has none.
void endure(Trial& trial, const Requirement& requirement, std::span<const Settings> each, const Hardship& hardship);

/// Another way to give a new instance its values. It has then rested as long as in `soundOf`.
using Way = std::function<std::unique_ptr<Specimen>(const Settings&)>;
struct Mismatch {
  Settings settings;  ///< As few as show it.
  double decibels = 0;
};
/// Looks for settings, among those that `isUsable`, that sound clearly different when they arrive that way. It tells
/// the trial what it could measure, calling it `what`.
std::optional<Mismatch> findMismatch(Trial& trial, const std::string& what,
                                     const std::function<bool(ParamId)>& isUsable, const Way& way);
/// The one parameter of these settings, or null.
const Parameter* culpritOf(Trial& trial, const Settings& settings);

}  // namespace trimpot::check
