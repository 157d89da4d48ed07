#include "plugin/bands.h"
#include "support.h"
#include "surface/gain_travel.h"
#include "surface/travel.h"

namespace trimpot::surface {
namespace {

std::vector<std::string> pageNamesFor(const std::vector<std::string>& names, std::size_t cells) {
  Page page{"Main"};
  std::ranges::transform(names, std::back_inserter(page.cells),
                         [](const std::string& name) { return Cell{{{.titles = {name}}}}; });
  std::vector<std::string> pages;
  std::ranges::transform(paginateByBand({page}, cells), std::back_inserter(pages),
                         [](const Page& each) { return fmt::format("{}: {}", each.name, each.cells.size()); });
  return pages;
}

TEST(Bands, StayTogetherAndNameTheirPage) {
  using Names = std::vector<std::string>;
  EXPECT_EQ(pageNamesFor({"Out", "Gain 1", "Gain 2", "Gain 3", "Q 1", "Q 2", "Q 3"}, 5),
            (Names{"Main: 1", "Band 1 – Band 2: 4", "Band 3: 2"}));
  EXPECT_EQ(pageNamesFor({"Low On", "Low Gain", "Low Freq", "Osc 1 Wave", "Osc 1 Tune"}, 4),
            (Names{"Low: 3", "Osc 1: 2"}));
  EXPECT_EQ(pageNamesFor({"Knob 1", "Knob 2", "Knob 3"}, 2), (Names{"Main: 2", "Main 2: 1"}));
}

struct Factor final : Display {
  std::string toText(ParamId, Normalized value) override { return fmt::format("{}", 64 * value.value); }
  std::optional<Normalized> fromText(ParamId, const std::string&) override { return {}; }
  double toPlain(ParamId, Normalized value) override { return 64 * value.value; }
  Normalized fromPlain(ParamId, double plain) override { return {plain / 64}; }
};

TEST(GainTravel, PutsUnityPastTheMiddle) {
  Factor display;
  const Parameter gain{.initial = {1.0 / 64}};
  const Layer layer{.curve = gainTravel(display, gain)};
  EXPECT_NEAR(Travel(layer, gain).positionOf(gain.initial), 0.625, 1e-9);
  EXPECT_EQ(gainTravel(display, {.initial = {4.0 / 64}}), LayerCurve{});
}

}  // namespace
}  // namespace trimpot::surface
