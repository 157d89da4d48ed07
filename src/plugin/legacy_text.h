#pragma once

#include <map>
#include <set>

#include "plugin/plugin.h"

namespace trimpot {

/// A plugin that may have legacy parameters, as Dexed does. JUCE displays the current value of such a parameter,
/// whatever value it is asked about, so other values must be set to be read. That is done on a spare instance, which
/// is made on demand and never plays: setting a value can cut notes, and setting it back can round it.
/// Surge's macros display a value that glides, so for those the spare runs silence until the text is still.
class PluginWithLegacyText : public Plugin {
 public:
  std::string toText(ParamId id, Normalized value) final;

 protected:
  using Plugin::Plugin;

  /// What the plugin itself answers.
  virtual std::string ownText(ParamId id, Normalized value) = 0;
  /// Another instance of the same plugin.
  virtual std::unique_ptr<PluginWithLegacyText> createSpare() = 0;

  /// Judged by the first ordinary parameter, since JUCE makes all of them legacy or none.
  bool hasLegacyParameters();

  /// Text may depend on other values, on the state and on the rate, so the format reports each change to them.
  void noteValue(ParamId id, Normalized value);
  void noteNewState() { isSpareStale_ = true; }
  void noteRate(int rate) { rate_ = rate; }

 private:
  bool isLegacy(ParamId id);
  bool ignoresAskedValue(const Parameter& parameter);
  bool findPlainText(ParamId id);
  void updateSpare();
  std::string textBySetting(ParamId id, Normalized value);
  std::string textAfterGlide(ParamId id, Normalized value);

  std::unique_ptr<PluginWithLegacyText> spare_;
  std::map<ParamId, bool> legacy_;                                // For each parameter that has been asked about.
  std::set<ParamId> gliding_;                                     // Those whose text moves as blocks pass.
  std::map<ParamId, std::pair<double, std::string>> plainTexts_;  // Of those: a factor and a unit.
  std::map<ParamId, Normalized> unsent_;                          // Values that the spare does not have yet.
  bool isSpareStale_ = true;
  int rate_ = 0, spareRate_ = 0;
};

}  // namespace trimpot
