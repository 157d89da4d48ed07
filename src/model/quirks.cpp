#include "model/quirks.h"

#include <algorithm>
#include <array>

namespace trimpot {
namespace {

struct QuirkMark {
  Clue clue{};
  std::string_view pattern;  ///< Up to two stars each match any text. An empty pattern matches none.
};
using QuirkMarks = std::array<QuirkMark, 3>;

struct QuirkRow {
  Quirk quirk;
  QuirkMarks marks;  ///< Any one of them is enough.
  const char* reason;
};

// A plugin that replaces a VST2 has another class id, and is known by the last of its stand-ins for MIDI.
constexpr QuirkMarks juceWrapper{{{Clue::pluginId, "ABCDEF019182FAEB*"}, {Clue::parameterName, "MIDI CC 15|129"}}};

constexpr auto quirkTable = std::to_array<QuirkRow>({
    {Quirk::skipsShortBlocks,
     {{{Clue::pluginName, "ZamVerb"}, {Clue::pluginName, "ZamHeadX2"}}},
     "Zam's convolvers pass their input through in a block that is cut, or is no power of two"},
    {Quirk::needsWholeBlocks,
     {{{Clue::pluginId, "http://zynaddsubfx.sourceforge.net/fx#*"},
       {Clue::pluginId, "urn:zamaudio:ZamVerb"},
       {Clue::pluginId, "urn:zamaudio:ZamHeadX2"}}},
     "ZynAddSubFX's effects process a whole block however little of it is asked for, and Zam's convolvers pass a "
     "shorter one dry. As LV2 they could declare that, but do not"},
    {Quirk::readsOneValueABlock, juceWrapper,
     "JUCE uses only the last value that a block gives a parameter, from the block's first sample"},
    {Quirk::refreshesOnEmptyState, juceWrapper,
     "JUCE's controller ignores the state that it is given, and reads the values from the processor instead"},
    {Quirk::framesSysexWithOldSdk, juceWrapper,
     "Before 7.0.10, JUCE puts F0 and F7 around a data event's bytes, which must then come without them. A plugin does "
     "not say which JUCE it has, only which VST3 SDK: one before 3.7.8 tells those up to 7.0.5"},
    {Quirk::readsOnlyMainBus,
     {{{Clue::pluginId, "2046504473616C63*"}}},
     "The DPF in Debian 12 (ZamComp) reads only the first bus, and so never hears its sidechain. Every DPF takes the "
     "channels in order, whichever bus they come in"},
    {Quirk::declaresShortUris,
     {{{Clue::propertyUri, "http://lsp-plug.in//ports#*"}}},
     "LSP 1.2.5 leaves the plugin's own part out of the URIs that it declares, and answers only to the whole ones"},
    {Quirk::tellsLatencyFromOwnThread,
     {{{Clue::state, "*JUCEPrivateData"}}},
     "JUCE 7, and JUCE 8 before 8.0.2, send this from a message thread of their own while no editor is open. A newer "
     "JUCE mends it"},
    {Quirk::servesMessageQueue,
     {{{Clue::threadName, "JUCE Plugin Mes*"}, {Clue::threadName, "JUCE v*: P*"}}},
     "Before 8.0.2, JUCE runs callbacks on a thread of its own, which the next block must wait for"},
});

const QuirkRow& rowOf(Quirk quirk) { return *std::ranges::find(quirkTable, quirk, &QuirkRow::quirk); }

bool fitsPattern(std::string_view text, std::string_view pattern) {
  const auto first = pattern.find('*'), last = pattern.rfind('*');
  if (first == std::string_view::npos) return !pattern.empty() && text == pattern;
  const auto start = pattern.substr(0, first), end = pattern.substr(last + 1);
  if (!text.starts_with(start) || !text.substr(first).ends_with(end)) return false;
  const auto between = text.substr(first, text.size() - first - end.size());
  return first == last || between.find(pattern.substr(first + 1, last - first - 1)) != std::string_view::npos;
}

}  // namespace

bool hasQuirk(Quirk quirk, Clue clue, std::string_view text) {
  return std::ranges::any_of(
      rowOf(quirk).marks, [&](const QuirkMark& mark) { return mark.clue == clue && fitsPattern(text, mark.pattern); });
}

bool hasQuirk(Quirk quirk, const PluginInfo& plugin, std::span<const Parameter> parameters) {
  if (hasQuirk(quirk, Clue::pluginName, plugin.name) || hasQuirk(quirk, Clue::pluginId, plugin.id)) return true;
  // There may be thousands, so their names are compared whole.
  return std::ranges::any_of(rowOf(quirk).marks, [&](const QuirkMark& mark) {
    return mark.clue == Clue::parameterName &&
           std::ranges::find(parameters, mark.pattern, &Parameter::name) != parameters.end();
  });
}

const char* reasonFor(Quirk quirk) { return rowOf(quirk).reason; }

}  // namespace trimpot
