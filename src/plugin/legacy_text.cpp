#include "plugin/legacy_text.h"

#include <algorithm>
#include <utility>

#include "base/quantity.h"

namespace trimpot {
namespace {

bool isOrdinary(const Parameter& parameter) {
  const auto& flags = parameter.flags;
  return !flags.readOnly && !flags.hidden && !flags.program;
}

}  // namespace

std::string PluginWithLegacyText::toText(ParamId id, Normalized value) {
  if (!isLegacy(id)) return ownText(id, value);
  const auto plain = plainTexts_.find(id);
  if (plain == plainTexts_.end()) return textBySetting(id, value);
  const auto& [factor, unit] = plain->second;
  return fmt::format("{:.6f}{}{}", toPlain(id, value) * factor, unit.empty() ? "" : " ", unit);
}

bool PluginWithLegacyText::hasLegacyParameters() {
  const auto first = std::ranges::find_if(parameters(), isOrdinary);
  return first != parameters().end() && isLegacy(first->id);
}

void PluginWithLegacyText::noteValue(ParamId id, Normalized value) {
  if (!spare_) return;
  if (const Parameter* parameter = find(id); parameter && parameter->flags.program) return noteNewState();
  unsent_[id] = value;
}

bool PluginWithLegacyText::ignoresAskedValue(const Parameter& parameter) {
  const ParamId id = parameter.id;
  const bool hasOneChoice = parameter.flags.list && parameter.steps == 0;
  if (!isOrdinary(parameter) || hasOneChoice) return false;
  const auto first = ownText(id, {0});
  return first == ownText(id, {1}) && first == ownText(id, parameter.nearest({0.4})) &&
         toPlain(id, {0}) != toPlain(id, {1});
}

bool PluginWithLegacyText::isLegacy(ParamId id) {
  if (const auto known = legacy_.find(id); known != legacy_.end()) return known->second;
  const Parameter* parameter = find(id);
  bool& isLegacy = legacy_[id];
  if (!parameter || !ignoresAskedValue(*parameter)) return false;
  if (!spare_) {
    try {
      spare_ = createSpare();
    } catch (const PluginError&) {
      return false;  // The plugin allows only one instance, so its text stays constant.
    }
    spare_->mailbox().takeOver(true);  // No block will ever collect its values.
  }
  const Normalized far{value(id).value < 0.5 ? 1.0 : 0.0};
  if (const auto atOnce = textBySetting(id, far); atOnce != textAfterGlide(id, far)) {
    gliding_.insert(id);
    if (findPlainText(id)) return isLegacy = true;
  }
  const auto first = textBySetting(id, {0});
  isLegacy = first != textBySetting(id, {1}) || first != textBySetting(id, parameter->nearest({0.4}));
  return isLegacy;
}

// A glide may never quite arrive, and is slow to wait for. Where it heads for the plain value, that is the text.
bool PluginWithLegacyText::findPlainText(ParamId id) {
  constexpr double nearEnough = 0.005;
  constexpr std::array<Normalized, 2> places{{{0.3}, {0.8}}};
  const auto low = parseQuantity(textBySetting(id, places[0])), high = parseQuantity(textBySetting(id, places[1]));
  if (!low || !high || low->unit != high->unit) return false;
  for (const double factor : {1.0, 100.0}) {
    const double slack = nearEnough * factor * std::abs(toPlain(id, {1}) - toPlain(id, {0}));
    if (std::abs(low->number - factor * toPlain(id, places[0])) > slack ||
        std::abs(high->number - factor * toPlain(id, places[1])) > slack)
      continue;
    plainTexts_[id] = {factor, low->unit};
    return true;
  }
  return false;
}

void PluginWithLegacyText::updateSpare() {
  if (std::exchange(spareRate_, rate_) != rate_) spare_->activate({.rate = rate_});
  if (std::exchange(isSpareStale_, false)) {
    // A state can lag behind values that no block has carried yet, so those follow it.
    if (const auto state = saveState()) spare_->loadState(*state);
    for (const Parameter& parameter : parameters()) {
      if (isOrdinary(parameter) && spare_->value(parameter.id) != value(parameter.id))
        unsent_[parameter.id] = value(parameter.id);
    }
  }
  for (const auto& [id, value] : std::exchange(unsent_, {})) spare_->setValue(id, value);
}

std::string PluginWithLegacyText::textBySetting(ParamId id, Normalized asked) {
  unsent_.erase(id);
  updateSpare();
  spare_->setValue(id, asked);
  spare_->idle();
  unsent_[id] = value(id);  // Put back before another parameter is read.
  return gliding_.contains(id) ? textAfterGlide(id, asked) : spare_->ownText(id, asked);
}

std::string PluginWithLegacyText::textAfterGlide(ParamId id, Normalized asked) {
  constexpr int length = 256, mostBlocks = 200;
  auto text = spare_->ownText(id, asked);
  if (rate_ == 0) return text;
  const auto processor = spare_->activate({.rate = rate_, .maxFrames = length, .maxEvents = 1});
  const Event event{.target = raw(id), .value = asked.value};
  const auto onAudio = [&](const std::function<void()>& call) {
    context().runAudio(true, [&](Pulse&) {
      const auto guard = busy("processing audio");
      call();
    });
  };
  bool isStarted = false;
  onAudio([&] { isStarted = processor->start(); });
  if (!isStarted) return text;
  for (int block = 0; block < mostBlocks; ++block) {
    processor->inputs.clear(length);
    onAudio([&] { processor->process({length, {}, {&event, block == 0 ? 1U : 0U}}); });
    auto next = spare_->ownText(id, asked);
    if (next == text) break;
    text = std::move(next);
  }
  onAudio([&] { processor->stop(); });
  return text;
}

}  // namespace trimpot
