// What becomes of a render between its last plugin and its outputs.
#pragma once

#include "base/phrase.h"
#include "model/automation.h"

namespace trimpot {

struct Delivery {
  std::optional<double> loudness, truePeak;  ///< In LUFS, and a ceiling in dBTP.
  std::string from, to, frameRate;           ///< As written, since a SMPTE time needs the rate.
  std::optional<int> rate;
  bool wraps = false;  ///< The tail is added onto the start.

  bool operator==(const Delivery&) const = default;
  bool empty() const { return *this == Delivery{}; }
  bool setsLevel() const { return loudness || truePeak; }

  /// `from` and `to`. They throw `InputError` for what is no time.
  std::optional<Time> start() const;
  std::optional<Time> end() const;

  /// Its options that are given, for messages.
  Phrase names() const;
  /// Throws `InputError` unless it is empty. `reason` says why it must be.
  void refuse(const char* reason) const;
};

/// `--tail wrap`, as each front end spells it.
Phrase wrapOption();

}  // namespace trimpot
