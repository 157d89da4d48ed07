#include "check/rule.h"

#include <algorithm>
#include <array>

#include "base/fail.h"
#include "base/text.h"
#include "check/format_rules.h"
#include "check/formats/list.h"

namespace trimpot::check {

// Each is defined in the file of its family.
using Run = void(Trial&);
Run checkCrash;
Run checkUniqueIds, checkSingleBypass, checkDefaults, checkFlags;
Run checkText;
Run checkEcho, checkGestures, checkThreads;
Run checkState;
Run checkSampleAccuracy, checkBlockIndependence;
Run checkLateParameters;
Run checkLatency;
Run checkFlush;
Run checkInitialValues;
Run checkRates, checkRateIndependence, checkReactivation;
Run checkBuffers, checkLayouts, checkInPlace;
Run checkTransport;
Run checkStrayNotes, checkStuckNotes;
Run checkDamagedState, checkStateReload, checkPrograms;
Run checkAudioThread, checkUninitialised, checkLeaks, checkImports;
Run checkReset, checkTail, checkDenormals;
Run checkClicks;
Run checkSharedState, checkBothThreads, checkEditor;

const FormatRules& rulesOf(const PluginFormat& format) {
#define TRIMPOT_LIST_RULES(name) &name##Rules(),
  static const std::array inOrder{TRIMPOT_FORMATS(TRIMPOT_LIST_RULES)};
#undef TRIMPOT_LIST_RULES
  return *inOrder.at(std::ranges::find(pluginFormats(), &format) - pluginFormats().begin());
}

std::span<const Rule> checkRules() {
  // The crash rule comes first, since it says best what brought a crash about and later rules do not repeat one.
  static constexpr auto shared = std::to_array<Rule>({
      {crashRule, "A crash, hang or non-finite output at extreme values, under dense automation or in a flush",
       checkCrash, true},
      {"unique-ids", "An id that two parameters share, or that is reserved", checkUniqueIds},
      {"single-bypass", "More than one bypass parameter", checkSingleBypass},
      {"default-in-range", "A default outside its range, or a range that is none", checkDefaults},
      {"consistent-flags", "Flags that contradict each other", checkFlags},
      {"text-round-trip", "A displayed value that does not read back; conversions that are not inverses", checkText},
      {"no-echo", "A value set by the host that comes back as an edit", checkEcho, true},
      {"gesture-pairs", "Edits outside a gesture, and gestures left open", checkGestures, true},
      {"wrong-thread", "A call to the host on a thread, or at a time, that the format forbids", checkThreads, true},
      {"state-round-trip", "Values or sound that differ after a save and a load; a load that is not announced",
       checkState, true},
      {"sample-accuracy", "How many samples early or late a jump is heard", checkSampleAccuracy, true},
      {"late-parameters", "A value that is applied by the clock, so that a fast render outruns it", checkLateParameters,
       true},
      {"block-independence", "Sound that depends on the size of the blocks", checkBlockIndependence, true},
      {"latency", "A delay that is not the reported one; a bypass that does not keep it", checkLatency, true},
      {"flush", "A value that is taken with audio, but not without", checkFlush, true},
      {"initial-values", "A new instance that does not hold its defaults", checkInitialValues},
      {"rates", "A crash, or output that is not finite or runs away, at another sample rate", checkRates, true},
      {"buffers", "Samples that are left unwritten, or touched outside the block, in blocks of 1 to 8192", checkBuffers,
       true},
      {"layouts", "A failure in a layout of channels that it accepts, or with its sidechain unconnected", checkLayouts,
       true},
      {"in-place", "Sound that differs when an input and an output share a buffer", checkInPlace, true},
      {"reactivation", "A failure, or the old rate's sound, after it is activated at another rate", checkReactivation,
       true},
      {"transport", "A failure with no transport, or with a wild one", checkTransport, true},
      {"stray-notes", "A failure under stray, doubled and very many notes", checkStrayNotes, true},
      {"damaged-state", "A failure with a state that is empty, cut short or random", checkDamagedState, true},
      {"state-reload", "Values that survive a load; a state that is not saved as it was loaded", checkStateReload,
       true},
      {"programs", "A program that is refused, or fails", checkPrograms, true},
      {"both-threads", "A crash while the main thread sets values and loads states beside the audio", checkBothThreads,
       true},
      {editorRule, "A crash as the editor opens or closes; a value that it changes", checkEditor, true},
      {"imports", "A symbol that the binary needs, and nothing defines", checkImports},
      {"audio-thread", "An allocation, a lock, a sleep or a file call in a block", checkAudioThread, true},
      {"uninitialised-memory", "Sound that depends on memory that it never wrote", checkUninitialised, true},
      {"leaks", "Memory, files or threads that each instance leaves behind", checkLeaks, true},
      {"shared-state", "Sound or values that pass from one instance to another", checkSharedState, true},
      {"rate-independence", "Times or frequencies that change with the sample rate", checkRateIndependence, true},
      {"reset", "Echoes or notes that are left after a reset", checkReset, true},
      {"tail", "Sound after the reported tail, or after it has asked to sleep", checkTail, true},
      {"denormals", "A decay that ends in denormal numbers", checkDenormals, true},
      {"stuck-notes", "A note that goes on after its release", checkStuckNotes, true},
      {"clicks", "Clicks and zipper noise as a value moves", checkClicks, true},
  });
  static const auto all = [] {
    std::vector<Rule> all(shared.begin(), shared.end());
    for (const PluginFormat* format : pluginFormats()) {
      for (const Rule& rule : rulesOf(*format).ownRules()) all.emplace_back(rule).format = format;
    }
    return all;
  }();
  return all;
}

std::string whyInapplicable(const Rule& rule, const PluginInfo& plugin) {
  return rule.format && rule.format->traits.name != plugin.format ? "it is for " + rule.format->traits.title : "";
}

std::string Requirement::sourceIn(const std::string& format) const {
  if (header) return header;
  const PluginFormat* found = findFormat(format);
  return found && topic != Topic::none ? rulesOf(*found).sourceOf(topic) : "";
}

std::vector<Rule> chooseRules(std::span<const Rule> rules, const std::vector<std::string>& only,
                              const std::vector<std::string>& skip) {
  std::vector<std::string> ids;
  for (const Rule& rule : rules) ids.emplace_back(rule.id);
  for (const auto& [option, named] : {std::pair("--only", &only), std::pair("--skip", &skip)}) {
    for (const auto& id : *named) {
      if (std::ranges::count(ids, id) > 0) continue;
      const auto near = closest(id, ids);
      fail("{}: there is no rule \"{}\". {}", option, id,
           near.empty() ? "--list shows the rules" : "Did you mean " + quotedList(near) + "?");
    }
  }
  std::vector<Rule> chosen;
  for (const Rule& rule : rules) {
    if ((only.empty() || std::ranges::count(only, rule.id) > 0) && std::ranges::count(skip, rule.id) == 0) {
      chosen.push_back(rule);
    }
  }
  if (chosen.empty()) fail("--skip leaves no rule to run. Leave out fewer");
  return chosen;
}

}  // namespace trimpot::check
