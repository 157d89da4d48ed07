#pragma once

#include <map>
#include <string>

#include "base/fail.h"
#include "plugin/labels.h"
#include "plugin/scale.h"

namespace trimpot {

/// Turns what users write for one parameter into its values. It caches what the plugin displays, so make a new one
/// when that may have changed.
class Values {
 public:
  Values(Display& display, Parameter parameter, Warn warn = {})
      : display_(display), parameter_(std::move(parameter)), warn_(std::move(warn)) {}

  /// Reads "-6 dB", "Saw", "on", "norm:0.25", "plain:440" or "step:2". Throws `InputError`, naming the range or the
  /// choices.
  Normalized read(std::string_view text);
  /// The same, but a periodic parameter's value keeps its whole turns, so that a ramp can go round.
  double readUnwrapped(std::string_view text);
  /// `readUnwrapped` for a bare number, quick enough for one every few samples.
  double readDisplayed(double number);
  /// The same for what would follow "norm:".
  double readNormalized(double value);
  /// Reads an offset from `base`, and gives it as a fraction of the travel.
  double readOffset(std::string_view text, Normalized base);

  /// Whether `text` chooses from a list, so that a lane must jump to it. JUCE declares some lists as continuous.
  bool isChoice(std::string_view text);

  Scale& scale();
  const Parameter& parameter() const { return parameter_; }
  std::string shown(Normalized value) { return shownText(display_, parameter_, value); }

 private:
  double readPlain(double plain);
  double readStep(double index);
  std::optional<double> factorOf(const Quantity& quantity);
  double readContinuous(std::string_view text);
  double readChoice(std::string_view text);
  double readNumber(std::string_view text, const Quantity& quantity);
  bool isUndeclaredList();
  std::optional<double> findSwitchPosition(std::string_view text);
  std::optional<double> findLabel(std::string_view text);
  std::optional<double> askPlugin(std::string_view text);
  std::optional<double> inScale(const Scale& scale, const Quantity& quantity);
  const std::vector<Choice>& choices();
  bool hasChoices() const { return parameter_.steps > 0 && parameter_.steps < mostChoices; }
  [[noreturn]] void failOutside(std::string_view text, const Scale& scale);
  [[noreturn]] void failUnit(std::string_view text, const Quantity& quantity);
  [[noreturn]] void failUnknown(std::string_view text);

  Display& display_;
  Parameter parameter_;
  Warn warn_;
  std::optional<Scale> scale_;
  std::vector<Choice> choices_;
  std::optional<bool> isUndeclaredList_;
  std::map<std::string, double, std::less<>> known_;
};

}  // namespace trimpot
