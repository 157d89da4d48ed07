// Note expressions in VST3's terms.
#pragma once

#include "kit/vst3/shared.h"

namespace trimpot::kit {

/// The types have the same numbers, but for pressure, which VST3 leaves to each plugin.
inline vst::NoteExpressionTypeID typeIdOf(Expression which) {
  return which == Expression::pressure ? uint32{vst::kCustomStart} : static_cast<uint32>(which);
}

inline std::optional<Expression> expressionOf(vst::NoteExpressionTypeID id) {
  if (id == vst::kCustomStart) return Expression::pressure;
  return id <= vst::kBrightnessTypeID ? std::optional(static_cast<Expression>(id)) : std::nullopt;
}

inline double fromNormalized(Expression which, double value) {
  return which == Expression::volume ? 4 * value : which == Expression::tuning ? 240 * (value - 0.5) : value;
}

inline double toNormalized(Expression which, double value) {
  return std::clamp(which == Expression::volume   ? value / 4
                    : which == Expression::tuning ? 0.5 + value / 240
                                                  : value,
                    0.0, 1.0);
}

}  // namespace trimpot::kit
