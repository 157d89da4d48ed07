// What `verify` found, and how it is shown.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "base/phrase.h"

namespace trimpot::verify {

struct Answer {
  std::string question;
  bool holds = true;
  /// The difference against the sound's level; -inf if none was found, or none beyond a random plugin's spread.
  double decibels = -HUGE_VAL;
  Phrase advice;
  Phrase cure;                 ///< The options of the advice alone, as they are typed; empty if it names none.
  bool isInformation = false;  ///< It does not say that the job as given is wrong.
  bool allowsForSpread = false;

  bool isFault() const { return !holds && !isInformation; }
};

struct Verdict {
  std::vector<Answer> answers;
  double from = 0, to = 0;  ///< The seconds that were compared.
  bool isWhole = false;     ///< The output ends with them.
  bool isSilent = false;
  int renders = 0;

  bool isTrusted() const;
};

/// A table, the advice and a conclusion, in lines of at most `columns`.
std::string toText(const Verdict& verdict, FrontEnd frontEnd, std::size_t columns);
std::string toJson(const Verdict& verdict, FrontEnd frontEnd, std::span<const std::string> warnings);

}  // namespace trimpot::verify
