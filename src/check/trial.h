#pragma once

#include <random>
#include <set>

#include "check/journal.h"
#include "check/plan.h"
#include "check/rule.h"
#include "check/specimen.h"

namespace trimpot {
class Host;
}

namespace trimpot::check {

/// One rule's run on one plugin, inside a worker: what the rule works with, and where it says what it finds.
class Trial {
 public:
  using Tell = std::function<void(const Entry&)>;

  /// Shows a plugin's editor for as long as the result lives, which serves its window when it is called.
  using OpenEditor = std::function<std::function<void()>(Plugin&)>;

  Trial(Host& host, const Plan& plan, std::string rule, History history, Tell tell);

  OpenEditor openEditor;  ///< Empty in a worker that cannot make windows.

  const Plan& plan() const { return plan_; }
  const History& history() const { return history_; }
  const Survey& survey() const { return survey_; }
  const PluginFormat& format() const { return plugin_->format(); }
  const FormatRules& rules() const { return rulesOf(format()); }
  /// An inactive instance, for what can be asked without audio.
  Plugin& plugin() { return *plugin_; }
  /// A new instance with the plan's preset and these settings.
  std::unique_ptr<Specimen> fresh(const Settings& settings = {}) { return fresh(settings, plan_.timing); }
  std::unique_ptr<Specimen> fresh(const Settings& settings, const Timing& timing);
  /// One with neither, of the plugin under test or of another.
  std::unique_ptr<Specimen> untouched(const std::string& location = {});

  /// The parameters that a host may set, or a seeded sample of them.
  const std::vector<Parameter>& sample() const { return sample_; }
  /// Only for an id of the sample.
  const Parameter& sampled(ParamId id) const;
  /// Whether a MIDI controller moves it, as with a pitch wheel, which no project stores.
  bool isMidiController(ParamId id) const { return midiControllers_.contains(id); }
  /// From 0 up to 1, the same for one seed whatever other rules run.
  double random() { return static_cast<double>(random_() >> 11) * 0x1p-53; }

  void report(Severity severity, const Requirement& requirement, const Parameter* parameter, std::string message,
              std::string reproduce = {});
  /// Without this, a rule has not passed. `what` is such as "12 parameters".
  void measured(std::string what) { tell_({Entry::Kind::measured, {.message = std::move(what)}}); }
  void unmeasurable(const std::string& why);
  /// Says nothing if there are no parameters.
  void unmeasurable(const std::vector<std::string>& parameters, const std::string& why);
  void inapplicable(std::string why) { tell_({Entry::Kind::inapplicable, {.message = std::move(why)}}); }

  /// Says what the rule does from here on, in words that follow "crashed": "with Gain at its highest". After a crash
  /// the rule is run again, and then this is false for the steps that were taken.
  bool step(std::string doing, const Parameter* parameter = nullptr, std::string reproduce = {});
  /// The step in which nothing is set.
  bool stepAtDefaults();
  /// Does what the rule can do without. After a crash or a hang in it, which is no finding, the rule runs again
  /// without.
  void venture(const std::function<void()>& act);
  /// From here on, a crash or a hang breaks this rule's own requirement. In a venture, the rule goes on after that.
  void risk(const Requirement& requirement, std::string doing, std::string reproduce = {});
  /// In a venture: from here on, it is no finding again.
  void endRisk() { tell_({Entry::Kind::step, {}, venture_}); }

  /// A command for bash that renders the stimulus from `settings`, with `more` arguments.
  std::string command(const Settings& settings, const std::string& more = {}, const char* output = "out.wav") const;
  /// Its parts: the plugin, and that after `-p` with the settings.
  std::string pluginWord() const;
  std::string arguments(const Settings& settings) const;

 private:
  void chooseSample();
  bool tellStep(std::string doing, const Parameter* parameter, std::string reproduce, bool isAtDefaults);
  Finding findingOf(Severity severity, const Requirement& requirement, const Parameter* parameter) const;

  Host& host_;
  const Plan& plan_;
  std::string rule_;
  Tell tell_;
  std::unique_ptr<Plugin> plugin_;
  Survey survey_;
  std::vector<Parameter> sample_;
  std::set<ParamId> midiControllers_;
  std::mt19937_64 random_;
  History history_;
  int steps_ = 0, venture_ = 0;
};

/// The command that runs one rule again.
std::string commandFor(const Plan& plan, const std::string& rule);

/// "1 sample", "2 samples"
std::string counted(std::int64_t count, const char* noun);

}  // namespace trimpot::check
