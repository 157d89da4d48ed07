#include "model/quirks.h"

#include <gtest/gtest.h>

#include <vector>

namespace trimpot {
namespace {

TEST(Quirks, AMarkWithoutAStarIsTheWholeText) {
  EXPECT_TRUE(hasQuirk(Quirk::skipsShortBlocks, {.name = "ZamVerb"}));
  EXPECT_FALSE(hasQuirk(Quirk::skipsShortBlocks, {.name = "ZamVerb 2"}));
  EXPECT_FALSE(hasQuirk(Quirk::skipsShortBlocks, {.id = "ZamVerb"}));
  EXPECT_FALSE(hasQuirk(Quirk::skipsShortBlocks, PluginInfo{}));
}

TEST(Quirks, AStarMatchesAnyText) {
  EXPECT_TRUE(hasQuirk(Quirk::needsWholeBlocks, Clue::pluginId, "http://zynaddsubfx.sourceforge.net/fx#Echo"));
  EXPECT_FALSE(hasQuirk(Quirk::needsWholeBlocks, Clue::pluginId, "http://zynaddsubfx.sourceforge.net"));
  EXPECT_TRUE(hasQuirk(Quirk::tellsLatencyFromOwnThread, Clue::state, "values JUCEPrivateData"));
  EXPECT_FALSE(hasQuirk(Quirk::tellsLatencyFromOwnThread, Clue::state, "JUCEPrivateData values"));
  EXPECT_TRUE(hasQuirk(Quirk::servesMessageQueue, Clue::threadName, "JUCE v7.0.5: Pl"));
  EXPECT_FALSE(hasQuirk(Quirk::servesMessageQueue, Clue::threadName, "JUCE v7.0.5: Ti"));
}

TEST(Quirks, JuceIsKnownByItsIdOrByAParameter) {
  const std::vector<Parameter> own{{.name = "Gain"}}, withStandIn{{.name = "Gain"}, {.name = "MIDI CC 15|129"}};
  EXPECT_TRUE(hasQuirk(Quirk::readsOneValueABlock, {.id = "ABCDEF019182FAEB0123456789ABCDEF"}, own));
  EXPECT_TRUE(hasQuirk(Quirk::readsOneValueABlock, {.id = "565354"}, withStandIn));
  EXPECT_FALSE(hasQuirk(Quirk::readsOneValueABlock, {.id = "565354"}, own));
}

}  // namespace
}  // namespace trimpot
