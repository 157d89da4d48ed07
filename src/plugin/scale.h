#pragma once

#include <optional>
#include <vector>

#include "base/quantity.h"
#include "model/parameter.h"
#include "plugin/display.h"

namespace trimpot {

/// The numbers that one parameter displays along its travel, learnt by asking the plugin. All numbers here are in the
/// base unit of their kind, since one parameter may print both Hz and kHz. Positions are normalised values.
class Scale {
 public:
  struct Reading {
    double position = 0;
    double number = 0;     ///< NaN where the text is no number of this scale's kind.
    double lastDigit = 0;  ///< What the last displayed digit is worth.
  };

  /// A scale of the numbers shown in `kind`, a base unit; without one, in the kind that is shown most.
  Scale(Display& display, const Parameter& parameter, const std::optional<std::string>& kind = {});

  bool isNumeric() const { return lowest_.has_value(); }
  /// What a number without a unit is taken in. Its base is empty if the plugin names no unit.
  const Unit& unit() const { return unit_; }
  /// The readings with the lowest and the highest number; either may be infinite.
  const Reading& lowest() const { return *lowest_; }
  const Reading& highest() const { return *highest_; }
  /// Whether it counts "1st", "2nd", "3rd". Those are read as numbers without a unit.
  bool hasOrdinals() const { return hasOrdinals_; }
  /// Whether the plain values are the displayed numbers.
  bool plainAgrees() const { return plainFactor_ != 0; }
  double plainFactor() const { return plainFactor_; }
  /// Where they are: the number at a position, even if a label is displayed there.
  double plainNumberAt(double position) const;

  Reading read(double position) const;
  /// Whether `reading` is how the plugin would display `number`.
  static bool shows(const Reading& reading, double number);

  /// Where the number is displayed, or is displayed as nearly as the plugin can; nothing if it is out of range.
  std::optional<double> search(double number);

  /// Both ways between position and number, finer than the display rounds, for curves in the displayed unit.
  double numberAt(double position);
  double positionOf(double number);
  /// As `numberAt`, but for a few positions: it makes no table.
  double unroundedAt(double position) const;

 private:
  struct Span {
    double first, last;
    double middle() const { return first == 0 ? 0 : last == 1 ? 1 : (first + last) / 2; }
  };
  void chooseUnit(const std::vector<std::optional<Quantity>>& shown, const std::optional<std::string>& kind);
  std::optional<Quantity> quantityAt(double position) const;
  Reading interpret(double position, const std::optional<Quantity>& shown) const;
  void findEdges();
  void findPlainFactor();
  Span spanAround(const Reading& reading) const;
  std::optional<double> bisect(double number) const;
  const std::vector<Reading>& knots();

  Display& display_;
  ParamId id_;
  Unit declared_, unit_;
  bool isSecondKind_ = false;  // Numbers without a unit belong to the main kind, not to this one.
  bool hasOrdinals_ = false;
  std::vector<Reading> readings_, knots_;
  std::optional<Reading> lowest_, highest_;
  double plainFactor_ = 0;  // From plain values to numbers.
  int searches_ = 0;
};

}  // namespace trimpot
