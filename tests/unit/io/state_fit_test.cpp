#include "io/preset/state_fit.h"

#include <gtest/gtest.h>

#include "io/audio/fields.h"

namespace trimpot {
namespace {

std::string inJuceFrame(const std::string& xml) { return "VC2!" + littleBytes(xml.size()) + xml + '\0'; }

std::string withJuceTrailer(const std::string& state) {
  return state + std::string(8, '\0') + "own" + littleBytes(3, 8) + "JUCEPrivateData";
}

std::string asVst2Bank(const std::string& chunk) {
  return "VstW" + bigBytes(8) + bigBytes(1) + bigBytes(0) + "CcnK" + bigBytes(152 + chunk.size()) + "FBCh" +
         bigBytes(2) + "Code" + std::string(136, '\0') + bigBytes(chunk.size()) + chunk;
}

void expectFit(const std::string& given, const std::string& saved, const std::string& wanted) {
  const auto [bytes, likeness] = fitState(given, saved);
  EXPECT_EQ(bytes, wanted);
  EXPECT_EQ(likeness, Likeness::same);
}

TEST(StateFit, WrapsAChunkAsThePluginWrapsItsOwn) {
  const std::string given = "sub3 and a patch", own = "sub3 at first";
  expectFit(given, own, given);
  expectFit(given, withJuceTrailer(own), given);
  expectFit(given, asVst2Bank(withJuceTrailer(own)), asVst2Bank(given));
  expectFit(asVst2Bank(withJuceTrailer(given)), own, given);
  expectFit(given, littleBytes(own.size()) + own, littleBytes(given.size()) + given);
  expectFit(littleBytes(given.size()) + given, own, given);
}

TEST(StateFit, FramesADocumentAsThePluginDoes) {
  const std::string xml = R"(<Synth a="1" b="2"/>)", own = R"(<Synth a="0" b="0" c="0"/>)";
  expectFit(xml, withJuceTrailer(inJuceFrame(own)), inJuceFrame(xml));
  expectFit(inJuceFrame(xml), own, xml);
  expectFit(inJuceFrame(xml) + "more", inJuceFrame(own), inJuceFrame(xml) + "more" + '\0');
  const std::string json = R"({"settings": {"x": 1}, "author": "A"})";
  expectFit(json, asVst2Bank(std::string(R"({"author": "", "settings": {}, "tuning": 0})") + '\0'),
            asVst2Bank(json + '\0'));
}

TEST(StateFit, PutsAProgramWhereTheStateHoldsItsOwn) {
  expectFit(
      inJuceFrame(R"(<S version="1" a="5" b="6"/>)"),
      inJuceFrame(R"(<S version="2"><program a="0" b="0" c="0"/><window w="9"/></S>)"),
      inJuceFrame(R"(<?xml version="1.0"?><S version="1"><program version="1" a="5" b="6"/><window w="9"/></S>)"));
}

TEST(StateFit, TellsDamagedXmlBehindAHeader) {
  const auto state = [](const std::string& rest) { return "sub3" + littleBytes(0) + "<?xml version='1.0'?>" + rest; };
  const auto own = state("<patch><a/></patch>");
  expectFit(state("<patch><b/></patch>wave<!"), own, state("<patch><b/></patch>wave<!"));
  for (const auto& given : {state("<patch><b</patch>"), state("<patch>"), state("<other/>"), std::string("sub3 noise")})
    EXPECT_EQ(fitState(given, own).likeness, Likeness::different) << given;
}

TEST(StateFit, TellsAnotherPluginsState) {
  const auto parameters = [](const std::string& first, const std::string& second) {
    return inJuceFrame("<Parameters><PARAM id='" + first + "' value='0'/><PARAM id='" + second +
                       "' value='0'/></Parameters>");
  };
  const std::vector<std::string> states{"sub3 patch",
                                        "#AM=patch",
                                        inJuceFrame("<One a='1'/>"),
                                        "<Two a='1'/>",
                                        parameters("gain", "drive"),
                                        parameters("gain", "size"),
                                        R"({"a": 1})",
                                        R"({"b": 1})",
                                        littleBytes(1) + littleBytes(2)};
  for (const auto& given : states) {
    for (const auto& saved : states)
      EXPECT_EQ(fitState(given, saved).likeness == Likeness::different, given != saved) << given << " in " << saved;
  }
  EXPECT_EQ(fitState(states.back(), littleBytes(7)).likeness, Likeness::unknown);
}

}  // namespace
}  // namespace trimpot
