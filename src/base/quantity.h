#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace trimpot {

/// A number and its unit, as a person or a plugin writes them.
struct Quantity {
  double number = 0;     ///< May be infinite; never NaN.
  double lastDigit = 1;  ///< What the last written digit is worth: 0.01 for "1.25".
  std::string unit;      ///< Folded; empty if none was written.
};

/// Reads "-6 dB", "1,2kHz", "−inf" and the like, whatever the locale. A comma is a decimal mark, unless a point or a
/// second comma shows that it groups thousands. Gives nothing if the text does not start with a number.
std::optional<Quantity> parseQuantity(std::string_view text);

/// A finite number with nothing after it.
std::optional<double> parseNumber(std::string_view text);

/// A unit as a multiple of the base unit of its kind: "khz" is 1000 "hz". An unknown unit is its own base.
struct Unit {
  std::string base;
  double factor = 1;
};
Unit unitOf(std::string_view folded);
/// Whether it is one of the units that plugins commonly display, as opposed to any text after a number.
bool isKnownUnit(std::string_view folded);

/// "norm", "normalised", "0-1" and the like, in any letter case.
bool isNormalizedUnit(std::string_view written);
/// Whether a heading may give it as the unit of bare numbers: a known unit, "norm" or "plain".
bool isUnitOrScale(std::string_view written);

/// A heading such as "Time (ms)", "Gain [norm]", "Mix %" or "F0_Hz" in its two parts. Without brackets, only a known
/// unit counts. `unit` is empty if there is none.
struct NameAndUnit {
  std::string_view name, unit;
};
NameAndUnit splitUnit(std::string_view heading);

/// A bare number with the unit of its heading: "6 dB", or "norm:0.5" for the unit "norm". Other text stays as it is.
std::string withUnit(std::string_view value, std::string_view unit);

/// The shortest text that reads back as `number`.
std::string formatNumber(double number);
/// The same, after rounding to this many significant digits.
std::string formatNumber(double number, int digits);

/// "1:02.500"
std::string formatClock(double seconds);

}  // namespace trimpot
