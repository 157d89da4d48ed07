#include "model/layout.h"

#include <algorithm>
#include <unordered_set>

namespace trimpot {

template <>
std::span<const std::string_view> spellings<LayerType>() {
  static constexpr std::string_view words[] = {"knob", "pressedKnob", "switchKnob", "switch",
                                               "LED",  "link",        "display",    "fader"};
  return words;
}

template <>
std::span<const std::string_view> spellings<LedStyle>() {
  static constexpr std::string_view words[] = {"wrapLeft", "wrapRight", "spread", "boostCut", "singleDot"};
  return words;
}

template <>
std::span<const std::string_view> spellings<SwitchStyle>() {
  static constexpr std::string_view words[] = {"push", "pushIncLooped", "pushDecLooped", "pushInc", "pushDec", "latch"};
  return words;
}

template <>
std::span<const std::string_view> spellings<LayerFunction>() {
  static constexpr std::string_view words[] = {"",
                                               "Volume",
                                               "Mute",
                                               "Solo",
                                               "GainReduction",
                                               "PanLaw",
                                               "PanRotation",
                                               "PanMirrorMode",
                                               "PanLfeGain",
                                               "PanPosCenterX",
                                               "PanPosCenterY",
                                               "PanPosFrontLeftX",
                                               "PanPosFrontLeftY",
                                               "PanPosFrontRightX",
                                               "PanPosFrontRightY"};
  return words;
}

std::vector<Page> paginate(const std::vector<Page>& pages, std::size_t cells) {
  cells = std::max<std::size_t>(cells, 1);
  std::vector<Page> cut;
  std::unordered_set<std::string> taken;
  for (const auto& page : pages) taken.insert(page.name);
  for (const auto& page : pages) {
    int number = 1;
    for (std::size_t first = 0; first == 0 || first < page.cells.size(); first += cells) {
      auto name = page.name;
      while (first > 0 && !taken.insert(name).second) name = page.name + " " + std::to_string(++number);
      const auto part = std::span(page.cells).subspan(first, std::min(cells, page.cells.size() - first));
      cut.push_back({name, {part.begin(), part.end()}, page.section, page.unit});
    }
  }
  return cut;
}

}  // namespace trimpot
