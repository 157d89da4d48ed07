#include "check/trial.h"

#include <map>

#include "base/table.h"
#include "check/stimulus.h"
#include "hosting/host.h"
#include "hosting/initial_state.h"

namespace trimpot::check {
namespace {

std::string shellWord(const std::string& text) {
  const auto isPlain = [](unsigned char c) {
    return std::isalnum(c) || std::string_view("/._:+-").find(c) != std::string_view::npos;
  };
  if (std::ranges::all_of(text, isPlain)) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + '\'';
}

std::string startingArguments(const InitialState& initial) {
  std::string text;
  if (initial.preset) text += " --preset " + shellWord(initial.presetName);
  if (!initial.program.empty()) text += " --program " + shellWord(initial.program);
  for (const auto& [name, value] : initial.settings) text += " --set " + shellWord(name + '=' + value);
  return text;
}

void start(PluginInstance& instance, const InitialState& initial) {
  if (!initial.preset && initial.program.empty() && initial.settings.empty()) return;
  if (auto settings = applyInitialState(instance, initial); !settings.empty()) settings.bringToRest();
  instance.deactivate();
  instance.idle();
}

}  // namespace

Trial::Trial(Host& host, const Plan& plan, std::string rule, History history, Tell tell)
    : host_(host),
      plan_(plan),
      rule_(std::move(rule)),
      tell_(std::move(tell)),
      plugin_(host.load(plan.location)),
      random_(plan.seed),
      history_(std::move(history)) {
  plugin_->idle();
  if (!startingArguments(plan.initial).empty()) {
    PluginInstance instance(std::move(plugin_), plan.timing);
    start(instance, plan.initial);
    plugin_ = instance.release();
  }
  const NoteInput input = plugin_->noteInput();
  for (const auto& mapping : input.mappings) midiControllers_.insert(mapping.parameter);
  const Buses buses = plugin_->buses();
  survey_ = {.plugin = plugin_->info(),
             .parameters = plugin_->parameters().size(),
             .inputChannels = buses.mainInput() < 0 ? 0 : buses.inputs[buses.mainInput()].channels,
             .takesNotes = input.exists()};
  chooseSample();
}

void Trial::chooseSample() {
  const auto all = plugin_->parameters();
  std::map<ParamId, int> uses;
  for (const Parameter& parameter : all) ++uses[parameter.id];

  // The bypass, then what can be automated: JUCE declares 2,080 stand-ins for MIDI, which would fill the sample.
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto& flags = all[i].flags;
    if (flags.readOnly || flags.hidden || uses[all[i].id] > 1) continue;
    ranked.emplace_back(random() + (flags.bypass ? 0 : flags.automatable ? 1 : isMidiController(all[i].id) ? 3 : 2), i);
  }
  survey_.settable = ranked.size();
  survey_.sampled = std::min<std::size_t>(ranked.size(), plan_.mostParameters);
  std::ranges::sort(ranked);
  std::set<std::size_t> chosen;
  for (std::size_t i = 0; i < survey_.sampled; ++i) chosen.insert(ranked[i].second);
  for (const auto index : chosen) sample_.push_back(all[index]);
}

const Parameter& Trial::sampled(ParamId id) const { return *std::ranges::find(sample_, id, &Parameter::id); }

std::unique_ptr<Specimen> Trial::fresh(const Settings& settings, const Timing& timing) {
  auto specimen = std::make_unique<Specimen>(host_.load(plan_.location), timing);
  start(specimen->instance(), plan_.initial);
  if (!settings.empty()) specimen->set(settings);
  return specimen;
}

std::unique_ptr<Specimen> Trial::untouched(const std::string& location) {
  return std::make_unique<Specimen>(host_.load(location.empty() ? plan_.location : location), plan_.timing);
}

Finding Trial::findingOf(Severity severity, const Requirement& requirement, const Parameter* parameter) const {
  return {.rule = rule_,
          .severity = severity,
          .id = parameter ? std::optional(parameter->id) : std::nullopt,
          .parameter = parameter ? parameter->name : "",
          .requirement = requirement.text,
          .header = requirement.sourceIn(format().traits.name)};
}

void Trial::report(Severity severity, const Requirement& requirement, const Parameter* parameter, std::string message,
                   std::string reproduce) {
  Finding finding = findingOf(severity, requirement, parameter);
  finding.message = std::move(message);
  finding.reproduce = std::move(reproduce);
  tell_({Entry::Kind::finding, std::move(finding)});
}

void Trial::unmeasurable(const std::string& why) {
  tell_({Entry::Kind::finding, {.rule = rule_, .message = "not measurable: " + why}});
}

void Trial::unmeasurable(const std::vector<std::string>& parameters, const std::string& why) {
  if (parameters.empty()) return;
  constexpr std::ptrdiff_t mostNames = 6;
  const auto named = std::min(std::ssize(parameters), mostNames), others = std::ssize(parameters) - named;
  unmeasurable(fmt::format("{} ({}{})", why, joined({parameters.begin(), parameters.begin() + named}),
                           others > 0 ? fmt::format(" and {} more", others) : ""));
}

bool Trial::step(std::string doing, const Parameter* parameter, std::string reproduce) {
  return tellStep(std::move(doing), parameter, std::move(reproduce), false);
}

bool Trial::stepAtDefaults() { return tellStep("at its defaults", nullptr, command({}), true); }

bool Trial::tellStep(std::string doing, const Parameter* parameter, std::string reproduce, bool isAtDefaults) {
  if (++steps_ <= history_.steps) return false;
  Finding finding = findingOf(Severity::error, survives, parameter);
  finding.rule = crashRule;
  finding.message = std::move(doing);
  finding.reproduce = std::move(reproduce);
  tell_({Entry::Kind::step, std::move(finding), steps_, isAtDefaults});
  return true;
}

void Trial::venture(const std::function<void()>& act) {
  if (++steps_ <= history_.steps) return;
  venture_ = steps_;
  endRisk();
  act();
  venture_ = 0;
  endRisk();
}

void Trial::risk(const Requirement& requirement, std::string doing, std::string reproduce) {
  Finding finding = findingOf(Severity::error, requirement, nullptr);
  finding.message = std::move(doing);
  finding.reproduce = std::move(reproduce);
  tell_({Entry::Kind::step, std::move(finding), venture_});
}

std::string Trial::pluginWord() const { return shellWord(plan_.named); }

std::string Trial::arguments(const Settings& settings) const {
  std::string text = "-p " + pluginWord() + startingArguments(plan_.initial);
  for (const auto& [id, value] : settings) text += fmt::format(" --set id:{}=norm:{}", raw(id), value.value);
  return text;
}

std::string Trial::command(const Settings& settings, const std::string& more, const char* output) const {
  const auto input = [&](const char* file) {
    return shellWord(plan_.inputsFolder.empty() ? file : plan_.inputsFolder + '/' + file);
  };
  std::string text = "trimpot render " + arguments(settings);
  if (!more.empty()) text += ' ' + more;
  if (survey_.inputChannels > 0 || !survey_.takesNotes) text += " -i " + input(noiseFile);
  if (survey_.takesNotes) text += " --midi " + input(noteFile);
  return text + " --tail 0 -o " + output;
}

std::string commandFor(const Plan& plan, const std::string& rule) {
  const Plan usual;
  std::string text = plan.old ? "trimpot diff " + shellWord(plan.oldNamed) : "trimpot check";
  text += fmt::format(" {}{} --only {}", shellWord(plan.named), startingArguments(plan.initial), rule);
  if (plan.seed != usual.seed) text += fmt::format(" --seed {}", plan.seed);
  if (plan.mostParameters != usual.mostParameters) text += fmt::format(" --parameters {}", plan.mostParameters);
  for (std::size_t i = 0; plan.rates != usual.rates && i < plan.rates.size(); ++i)
    text += fmt::format("{}{}", i == 0 ? " --rates " : ",", plan.rates[i]);
  return text;
}

std::string counted(std::int64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace trimpot::check
