#pragma once

#include <optional>

#include "model/automation.h"
#include "plugin/names.h"
#include "plugin/plugin.h"
#include "timeline/lane.h"

namespace trimpot {

/// What a written lane moves.
struct LaneTarget {
  Event::Kind kind = Event::Kind::value;
  Parameter parameter;  ///< For an expression, one that stands for it.
  std::optional<NoteExpression> expression;
  std::string unit;  ///< From a heading such as "Time (ms)", for the lane's bare numbers.
};

/// Throws `InputError` if there is no such thing, or if its flags do not allow the lane's mode or addressing.
LaneTarget findTarget(Plugin& plugin, Names& names, const NoteInput& input, const WrittenLane& lane);

/// Shows a note expression as users write it: tuning in semitones, volume in dB, the rest from 0 to 1.
class ExpressionDisplay final : public Display {
 public:
  explicit ExpressionDisplay(NoteExpression expression) : expression_(std::move(expression)) {}

  std::string toText(ParamId id, Normalized value) override;
  std::optional<Normalized> fromText(ParamId, const std::string&) override { return {}; }
  double toPlain(ParamId, Normalized value) override;
  Normalized fromPlain(ParamId, double plain) override;

 private:
  NoteExpression expression_;
};

}  // namespace trimpot
