#pragma once

#include <exception>
#include <functional>
#include <string>
#include <vector>

#include "base/phrase.h"

namespace trimpot {

/// What kind of thing went wrong. Code that must tell errors apart looks here, never at their wording.
// clang-format off
#define TRIMPOT_CODES(X)                              \
  X(badInput, "bad-input")                            \
  X(unknownKey, "unknown-key")                        \
  X(unknownName, "unknown-name")                      \
  X(outOfRange, "out-of-range")                       \
  X(unreadable, "unreadable")                         \
  X(unwritable, "unwritable")                         \
  X(cycle, "cycle")                                   \
  X(unsupported, "unsupported")                       \
  X(refused, "plugin-refused")                        \
  X(crashed, "plugin-crashed")                        \
  X(hung, "plugin-hung")                              \
  X(system, "system")                                 \
  X(ambiguousName, "ambiguous-name")                  \
  X(approximated, "approximated")                     \
  X(audioUnheard, "audio-unheard")                    \
  X(automationGuessed, "automation-guessed")          \
  X(clipEmpty, "clip-empty")                          \
  X(clipped, "clipped")                               \
  X(coarseTiming, "coarse-timing")                    \
  X(damagedFile, "damaged-file")                      \
  X(downmixed, "downmixed")                           \
  X(eventsLost, "events-lost")                        \
  X(fileNotLoaded, "file-not-loaded")                 \
  X(glideUnknown, "glide-unknown")                    \
  X(laneEmpty, "lane-empty")                          \
  X(laneEnded, "lane-ended")                          \
  X(laneRenamed, "lane-renamed")                      \
  X(laneUnheard, "lane-unheard")                      \
  X(layoutFault, "layout-fault")                      \
  X(metadataLost, "metadata-lost")                    \
  X(midiAmbiguous, "midi-ambiguous")                  \
  X(midiLost, "midi-lost")                            \
  X(midiOverrides, "midi-overrides")                  \
  X(midiUndeliverable, "midi-undeliverable")          \
  X(midiUnheard, "midi-unheard")                      \
  X(mpeOff, "mpe-off")                                \
  X(needsRealTime, "needs-real-time")                 \
  X(noEditor, "no-editor")                            \
  X(nonFinite, "non-finite")                          \
  X(notConnected, "not-connected")                    \
  X(optionUnused, "option-unused")                    \
  X(oscIgnored, "osc-ignored")                        \
  X(oscOpen, "osc-open")                              \
  X(presetIncomplete, "preset-incomplete")            \
  X(programChangeDropped, "program-change-dropped")   \
  X(recordingEmpty, "recording-empty")                \
  X(recordingIncomplete, "recording-incomplete")      \
  X(settingReplaced, "setting-replaced")              \
  X(severalVersions, "several-versions")              \
  X(runaway, "runaway")                               \
  X(sidechainSilent, "sidechain-silent")              \
  X(silent, "silent")                                 \
  X(skipped, "skipped")                               \
  X(speakersChanged, "speakers-changed")              \
  X(staleValues, "stale-values")                      \
  X(stillWorking, "still-working")                    \
  X(streamUnused, "stream-unused")                    \
  X(tailCut, "tail-cut")                              \
  X(tempoOverridden, "tempo-overridden")              \
  X(transportDiffers, "transport-differs")            \
  X(underrun, "underrun")                             \
  X(unitGuessed, "unit-guessed")                      \
  X(unmatched, "unmatched")                           \
  X(unsavedChanges, "unsaved-changes")                \
  X(valueDiffers, "value-differs")                    \
  X(restarted, "plugin-restarted")                    \
  X(presetChangedNothing, "preset-changed-nothing")   \
  X(levelMissed, "level-missed")                      \
  X(padded, "padded")
#define TRIMPOT_CODE(name, text) name,
enum class Code { TRIMPOT_CODES(TRIMPOT_CODE) };
#undef TRIMPOT_CODE
// clang-format on

const char* nameOf(Code code);

/// An error or a warning.
struct Diagnostic {
  Diagnostic(Code code, Phrase text) : code(code), text(std::move(text)) {}
  Diagnostic() = default;

  /// The same at a place that holds its present ones, such as "sweep.csv:4".
  Diagnostic at(Phrase place) const;
  /// The places, then the text.
  Phrase whole() const;
  std::string in(FrontEnd frontEnd) const { return whole().in(frontEnd); }
  /// The key of the option at fault, or of the one that is the way out; empty if there is none.
  const std::string& field() const;

  Code code = Code::system;
  std::vector<Phrase> places;  ///< From the outermost in.
  Phrase text;                 ///< The cause and the way out.
};

/// Takes word of something that did not stop the work.
using Warn = std::function<void(const Diagnostic&)>;

/// Throws the `InputError`, `PluginError` or `Error` that suits its code, worded for `frontEnd`.
[[noreturn]] void raise(const Diagnostic& diagnostic, FrontEnd frontEnd = FrontEnd::command);

/// What `raise` was given. Any other exception becomes a diagnostic of its message.
Diagnostic diagnosticOf(const std::exception& error);

}  // namespace trimpot
