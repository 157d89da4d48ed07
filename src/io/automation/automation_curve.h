// Tables that hold one parameter's curve, as analysis tools and editors write them.
#pragma once

#include "io/automation/automation_header.h"

namespace trimpot::automation {

/// Whether two names differ only in letter case, punctuation or a unit at the end.
bool isSameName(std::string_view one, std::string_view other);

/// The unit that a curve's own name states, such as "Hz" for "F0_Hz"; empty if that is just the parameter's name.
std::string unitOfCurve(std::string_view heading, std::string_view parameter);

/// Leaves a wide table one lane: the column that is named `parameter`, or else the only one that can be a curve.
void chooseCurve(Header& header, const std::string& parameter);

/// Columns for rows that have no header: a time and a value, or the start, end and text of Audacity's labels.
/// `header` has its separator and body already.
void assumeCurveColumns(Header& header, const std::string& parameter);

}  // namespace trimpot::automation
