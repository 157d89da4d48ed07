#pragma once

#include <fmt/core.h>

#include "base/quantity.h"
#include "kit/vst3/expression.h"
#include "sdk/vst3_text.h"

namespace trimpot::kit {

/// Describes the plugin's note expressions, which are the same on every channel. All is [main].
class Vst3NoteExpressions final : public Part<vst::INoteExpressionController, vst::INoteExpressionPhysicalUIMapping> {
 public:
  using Part::Part;

  int32 getNoteExpressionCount(int32 bus, int16) override { return declared(bus).offered.size(); }

  tresult getNoteExpressionInfo(int32 bus, int16, int32 index, vst::NoteExpressionTypeInfo& info) override {
    const auto expressions = declared(bus);
    if (!hasIndex(expressions.offered, index)) return kInvalidArgument;
    const auto which = expressions.offered[index];
    const bool tuning = which == Expression::tuning;
    info = {.typeId = typeIdOf(which),
            .unitId = -1,
            .valueDesc = {toNormalized(which, Note{}[which]), tuning ? toNormalized(which, -expressions.bendRange) : 0,
                          tuning ? toNormalized(which, expressions.bendRange) : 1, 0},
            .associatedParameterId = vst::kNoParamId,
            .flags = tuning || which == Expression::pan ? vst::NoteExpressionTypeInfo::kIsBipolar : 0};
    const auto& words = wordsFor(which);
    vst3::toUtf16(words.title, info.title);
    vst3::toUtf16(words.shortTitle, info.shortTitle);
    vst3::toUtf16(words.unit, info.units);
    return kResultOk;
  }

  tresult getNoteExpressionStringByValue(int32, int16, uint32 type, double normalized, vst::String128 text) override {
    const auto which = expressionOf(type);
    if (!which) return kInvalidArgument;
    const double value = fromNormalized(*which, normalized);
    const double shown = which == Expression::volume ? 20 * std::log10(value) : value * wordsFor(*which).factor;
    vst3::toUtf16(fmt::format("{:.2f}", shown), {text, 128});
    return kResultOk;
  }

  tresult getNoteExpressionValueByString(int32, int16, uint32 type, const vst::TChar* text,
                                         double& normalized) override {
    const auto which = expressionOf(type);
    const auto shown = text ? parseQuantity(vst3::toUtf8(vst3::WideView(text))) : std::nullopt;
    if (!which || !shown) return kResultFalse;
    const bool volume = which == Expression::volume;
    normalized =
        toNormalized(*which, volume ? std::pow(10, shown->number / 20) : shown->number / wordsFor(*which).factor);
    return kResultOk;
  }

  tresult getPhysicalUIMapping(int32 bus, int16, vst::PhysicalUIMapList& list) override {
    const auto expressions = declared(bus);
    const std::array targets{expressions.x, expressions.y, expressions.pressure};
    for (auto& [movement, type] : std::span(list.map, list.count)) {
      type = movement < targets.size() && targets[movement] ? typeIdOf(*targets[movement]) : vst::kInvalidTypeID;
    }
    return resultOf(!expressions.offered.empty());
  }

 private:
  struct Words {
    const char *title, *shortTitle, *unit;
    double factor = 100;
  };

  static const Words& wordsFor(Expression which) {
    static constexpr Words words[] = {
        {"Volume", "Vol", "dB", 1},  {"Pan", "Pan", "%"},        {"Tuning", "Tune", "st", 1}, {"Vibrato", "Vib", "%"},
        {"Expression", "Expr", "%"}, {"Brightness", "Brt", "%"}, {"Pressure", "Pres", "%"}};
    return words[static_cast<std::size_t>(which)];
  }

  Expressions declared(int32 bus) const { return bus == 0 ? instance_.plugin().expressions() : Expressions{}; }
};

}  // namespace trimpot::kit
