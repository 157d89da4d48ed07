#include "surface/reading.h"

#include <algorithm>
#include <sstream>

#include "base/quantity.h"
#include "base/text.h"
#include "plugin/default_pages.h"
#include "plugin/labels.h"
#include "plugin/stand_ins.h"
#include "surface/gain_travel.h"
#include "surface/travel.h"

namespace trimpot::surface {
namespace {

const Control* firstOf(std::initializer_list<const std::optional<Control>*> controls) {
  for (const auto* control : controls) {
    if (*control) return &**control;
  }
  return nullptr;
}

bool isHidden(const SurfaceModel& model, const Control& control) {
  if (!control.layer.hideable || !control.layer.parameter) return false;
  const auto* parameter = model.parameter(control);
  return !parameter || parameter->flags.hidden;
}

std::optional<Control>& slotFor(Strip& strip, LayerType type) {
  switch (type) {
    case LayerType::knob:
      return strip.knob;
    case LayerType::pressedKnob:
      return strip.pressedKnob;
    case LayerType::switchKnob:
      return strip.switchKnob;
    case LayerType::fader:
      return strip.fader;
    case LayerType::link:
      return strip.link;
    case LayerType::display:
      return strip.display;
    default:
      return strip.ring;
  }
}

}  // namespace

const Control* Strip::face() const {
  if (display && (display->layer.parameter || !display->layer.titles.empty())) return &*display;
  if (const auto* control = firstOf({&knob, &fader, &meter, &pressedKnob, &switchKnob})) return control;
  return !buttons.empty() ? buttons.data() : firstOf({&link});
}

const Control* Strip::turned(bool isPressed) const {
  if (isPressed && pressedKnob) return &*pressedKnob;
  const auto* control = firstOf({&knob, &fader, &switchKnob});
  return control || buttons.empty() ? control : buttons.data();
}

const Control* Strip::pushed() const {
  const auto* control = firstOf({&switchKnob, &link});
  return control || buttons.empty() ? control : buttons.data();
}

Strip stripOf(const SurfaceModel& model, std::size_t plugin, const Cell& cell) {
  Strip strip;
  for (const auto& layer : cell.layers) {
    Control control{plugin, layer};
    if (isHidden(model, control)) continue;
    if (layer.type == LayerType::button) {
      strip.buttons.push_back(std::move(control));
    } else if (auto& slot = slotFor(strip, layer.type); slot) {
      strip.others.push_back(std::move(control));
    } else {
      slot = std::move(control);
    }
  }
  // Steinberg's own example gives the parameters that can be turned only an LED layer.
  if (!strip.knob && strip.ring) {
    const auto isSame = [&](const Control& other) { return other.layer.parameter == strip.ring->layer.parameter; };
    const bool isLamp = (strip.fader && isSame(*strip.fader)) || std::ranges::any_of(strip.buttons, isSame);
    if (!isLamp && model.canSet(strip.ring->address())) {
      strip.knob = strip.ring;
    } else {
      strip.meter = std::exchange(strip.ring, std::nullopt);
    }
  }
  if (!strip.ring) strip.ring = strip.knob;
  return strip;
}

Reading readingOf(const SurfaceModel& model, const Control& control) {
  const auto* parameter = model.parameter(control);
  if (!parameter) return {};
  const auto value = model.host().value(control.address());
  Reading reading{Travel(control.layer, *parameter).positionOf(value), {}, model.automation(control.address())};
  for (const auto& [range, names] : control.layer.valueDisplays) {
    constexpr double slack = 1e-6;  // Plugins keep their values as floats.
    const auto [low, high] = std::minmax(range.start, range.end);
    if (reading.texts.empty() && value.value >= low - slack && value.value <= high + slack) reading.texts = names;
  }
  constexpr int digits = 4;
  Display& display = model.display(control.plugin);
  if (reading.texts.empty())
    reading.texts = {control.plugin == Address::mixer ? display.toText(parameter->id, value)
                                                      : shownText(display, *parameter, value, digits)};
  return reading;
}

std::vector<std::string> titlesOf(const SurfaceModel& model, const Control& control) {
  const auto& layer = control.layer;
  if (!layer.titles.empty()) return layer.titles;
  if (layer.type == LayerType::link) return {layer.link == linkBack ? "Back" : layer.link};
  const auto* parameter = model.parameter(control);
  if (!parameter) return {};
  if (parameter->shortName.empty()) return {parameter->name};
  return {parameter->name, parameter->shortName};
}

LedStyle ledStyleOf(const Layer& layer) {
  if (layer.ledStyle != Layer().ledStyle) return layer.ledStyle;
  if (layer.function == LayerFunction::panRotation) return LedStyle::singleDot;
  return layer.function >= LayerFunction::panPosCenterX ? LedStyle::boostCut : layer.ledStyle;
}

bool isLive(const SurfaceModel& model, const Control& control) {
  const auto& layer = control.layer;
  if (layer.type == LayerType::link) return true;
  return layer.type != LayerType::display && layer.parameter && model.canSet(control.address());
}

std::vector<Choice> listOf(const SurfaceModel& model, const Control& control) {
  constexpr int longest = 512;
  const auto* parameter = model.parameter(control);
  if (!parameter || parameter->steps == 1 || parameter->steps >= longest || control.plugin == Address::mixer ||
      !isLive(model, control))
    return {};
  Display& display = model.display(control.plugin);
  const auto isWord = [&](double value) {
    return !parseQuantity(display.toText(parameter->id, parameter->nearest({value})));
  };
  const bool isDeclared = parameter->flags.list || parameter->flags.program;
  if (!isDeclared && !(isWord(0.3) && isWord(0.8))) return {};
  auto choices = choicesOf(display, *parameter);
  const bool isList = parameter->steps > 0 || (choices.size() <= longest && areSeparateThings(choices));
  return isList ? choices : std::vector<Choice>();
}

std::vector<Control> search(const SurfaceModel& model, std::string_view query, std::size_t most) {
  std::istringstream stream(fold(query));
  const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
  std::vector<Control> found;
  for (std::size_t index = 0; index < model.host().size(); ++index) {
    Plugin& plugin = model.host().plugin(index);
    for (const auto& parameter : visibleParameters(plugin.parameters(), plugin.noteInput())) {
      if (found.size() == most) return found;
      const auto path = fold(parameter.path());
      if (std::ranges::all_of(words, [&](const auto& word) { return path.find(word) != std::string::npos; })) {
        found.push_back({index, defaultLayer(plugin, parameter)});
        found.back().layer.curve = gainTravel(plugin, parameter);
      }
    }
  }
  return found;
}

}  // namespace trimpot::surface
