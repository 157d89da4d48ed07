#include "timeline/lane_target.h"

#include <cmath>

#include "base/quantity.h"
#include "base/text.h"

namespace trimpot {
namespace {

using Kind = NoteExpression::Kind;
constexpr std::string_view expressionPrefix = "expression:";

LaneTarget findExpression(Plugin& plugin, const NoteInput& input, const WrittenLane& lane, std::string_view written) {
  const auto name = fold(written);
  if (lane.mode == WrittenLane::Mode::modulation) fail("a note expression has no mode \"mod\". Leave the mode empty");
  std::vector<std::string> names;
  for (const auto& expression : input.expressions) {
    const bool isStandard = expression.kind != Kind::custom;
    const std::string standard = isStandard ? NoteExpression::kindNames[static_cast<std::size_t>(expression.kind)] : "";
    names.push_back(isStandard ? standard : expression.name);
    if (name != fold(expression.name) && name != fold(names.back()) && name != fmt::format("id:{}", expression.id))
      continue;
    const Parameter asParameter{
        .id = ParamId{expression.id}, .name = "expression:" + names.back(), .units = expression.units()};
    return {Event::Kind::expression, asParameter, expression};
  }
  if (names.empty()) fail("{} takes no note expressions. Automate one of its parameters instead", plugin.info().name);
  fail("{} has no note expression \"{}\". It has {}", plugin.info().name, written, quotedList(names));
}

void requireAddressing(Plugin& plugin, const Parameter& parameter, const WrittenLane& lane, const NoteInput& input) {
  const Voice& voice = lane.voice;
  if (voice.isGlobal()) return;
  if (!plugin.takesModulation()) {
    fail(
        "{} has no parameters for single voices. Leave port, channel, key and note empty for {}, or use "
        "expression:NAME",
        plugin.format().traits.title, parameter.name);
  }
  const bool isModulation = lane.mode == WrittenLane::Mode::modulation;
  const auto allowed = wordsOf(isModulation ? parameter.flags.modulation : parameter.flags.automation);
  for (const auto& word : wordsOf(Addressing{voice.note >= 0, voice.key >= 0, voice.channel >= 0, voice.port >= 0})) {
    if (std::ranges::count(allowed, word) > 0) continue;
    fail("{} cannot be {} by {}. It allows {}", parameter.name, isModulation ? "modulated" : "automated", word,
         allowed.empty() ? "only one value for all voices: leave that column empty"
                         : "addressing by " + quotedList(allowed));
  }
  if (voice.note >= 0 && input.exists() && !input.takesNotes) {
    fail("{} takes notes only as MIDI, which has no note ids. Address the voice by key or channel", plugin.info().name);
  }
}

}  // namespace

LaneTarget findTarget(Plugin& plugin, Names& names, const NoteInput& input, const WrittenLane& lane) {
  if (fold(lane.parameter).starts_with(expressionPrefix)) {
    return findExpression(plugin, input, lane,
                          trim(std::string_view(lane.parameter).substr(lane.parameter.find(':') + 1)));
  }
  auto [name, unit] = splitUnit(lane.parameter);
  if (names.knows(lane.parameter) || !names.knows(name)) std::tie(name, unit) = std::pair(trim(lane.parameter), "");
  const Parameter& parameter = names.find(name);
  const bool isModulation = lane.mode == WrittenLane::Mode::modulation;
  requireSettable(parameter);
  if (isModulation && plugin.takesModulation() && !parameter.flags.modulatable) {
    fail("{} is not modulatable. {}", parameter.name,
         parameter.flags.automatable ? Phrase("It allows automation: use the mode \"value\"")
                                     : say("It allows only {}", option("set")));
  }
  if (!isModulation || !plugin.takesModulation()) requireAutomatable(parameter);
  requireAddressing(plugin, parameter, lane, input);
  return {isModulation ? Event::Kind::modulation : Event::Kind::value, parameter, {}, std::string(unit)};
}

// The travel is the range that the plugin declares, so that a value outside it is refused like any other.
double ExpressionDisplay::toPlain(ParamId, Normalized travel) {
  const double value = std::lerp(expression_.low, expression_.high, travel.value);
  if (expression_.kind == Kind::tuning) return NoteExpression::toSemitones(value);
  return expression_.kind == Kind::volume ? 20 * std::log10(value * NoteExpression::fullGain) : value;
}

Normalized ExpressionDisplay::fromPlain(ParamId, double plain) {
  double value = plain;
  if (expression_.kind == Kind::tuning) value = NoteExpression::fromSemitones(plain);
  if (expression_.kind == Kind::volume) value = std::pow(10, plain / 20) / NoteExpression::fullGain;
  return {(value - expression_.low) / (expression_.high - expression_.low)};
}

std::string ExpressionDisplay::toText(ParamId id, Normalized value) {
  return fmt::format("{:.6f}", toPlain(id, value));
}

}  // namespace trimpot
