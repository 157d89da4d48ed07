#pragma once

#include <exception>
#include <functional>
#include <string>
#include <vector>

#include "base/phrase.h"

namespace trimpot {

/// What kind of thing went wrong. Code that must tell errors apart looks here, never at their wording.
// clang-format off
#define TRIMPOT_CODES(X)                      \
  X(badInput, "bad-input")                    \
  X(unknownKey, "unknown-key")                \
  X(unknownName, "unknown-name")              \
  X(outOfRange, "out-of-range")               \
  X(unreadable, "unreadable")                 \
  X(unwritable, "unwritable")                 \
  X(cycle, "cycle")                           \
  X(unsupported, "unsupported")               \
  X(refused, "plugin-refused")                \
  X(crashed, "plugin-crashed")                \
  X(hung, "plugin-hung")                      \
  X(system, "system")                         \
  X(warning, "warning")                       \
  X(restarted, "plugin-restarted")            \
  X(presetChangedNothing, "preset-changed-nothing")
#define TRIMPOT_CODE(name, text) name,
enum class Code { TRIMPOT_CODES(TRIMPOT_CODE) };
#undef TRIMPOT_CODE
// clang-format on

const char* nameOf(Code code);

/// An error or a warning.
struct Diagnostic {
  Diagnostic(Code code, Phrase text) : code(code), text(std::move(text)) {}
  /// A warning of no special kind.
  Diagnostic(Phrase text = {}) : text(std::move(text)) {}
  Diagnostic(std::string text) : text(std::move(text)) {}
  Diagnostic(const char* text) : text(text) {}

  /// The same at a place that holds its present ones, such as "sweep.csv:4".
  Diagnostic at(Phrase place) const;
  /// The places, then the text.
  Phrase whole() const;
  std::string in(FrontEnd frontEnd) const { return whole().in(frontEnd); }
  /// The key of the option at fault, or of the one that is the way out; empty if there is none.
  const std::string& field() const;

  Code code = Code::warning;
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
