#include "client/checks.h"

#include "check/diff.h"
#include "check/stimulus.h"
#include "check/trial.h"
#include "client/catalog.h"
#include "hosting/host.h"
#include "interchange/presets/preset_reader.h"
#include "project/validation.h"

namespace trimpot {
namespace {

// Nothing unless the location is a whole module that can be listed. One that crashes is for the rules to report.
std::vector<PluginInfo> pluginsOfModule(const check::Plan& plan, const Supervision& supervision) {
  const auto parts = splitLocation(plan.location);
  if (!parts || !parts->second.empty()) return {};
  try {
    return listInWorker(plan.program, supervision, true)(parts->first);
  } catch (const PluginError&) {
    return {};
  }
}

check::Outcome checkOne(const check::Plan& plan, std::span<const check::Rule> rules, const Supervision& supervision,
                        const check::Progress& progress) {
  auto outcome = check::runRules(plan, rules, supervision, progress);
  if (!plan.inputsFolder.empty()) check::saveStimulus(plan.inputsFolder, outcome.survey, plan.timing.rate);
  return outcome;
}

}  // namespace

std::vector<check::Outcome> runChecks(CheckRequest request, Supervision supervision, const check::Progress& progress) {
  check::Plan& plan = request.plan;
  const auto rules =
      check::chooseRules(plan.oldNamed.empty() ? check::checkRules() : check::diffRules(), request.only, request.skip);
  checkTiming(plan.timing);
  constexpr int mostParameters = 100'000, lowestRate = 1000, highestRate = 768'000;
  if (plan.mostParameters < 1 || plan.mostParameters > mostParameters)
    fail("{}: goes from 1 to {}; {} is outside that", option("parameters"), mostParameters, plan.mostParameters);
  if (plan.rates.empty() || std::ranges::min(plan.rates) < lowestRate || std::ranges::max(plan.rates) > highestRate)
    fail("{}: give rates from {} to {}, in hertz", option("rates"), lowestRate, highestRate);
  supervision.timeout = plan.timing.timeout;
  const auto locate = [&](const std::string& plugin) { return locatePlugin(plugin, plan.program, supervision); };
  if (!plan.oldNamed.empty()) return {check::compare(plan, rules, supervision, locate, progress)};

  if (!request.presetFile.empty()) plan.initial.preset = readPreset(plan.initial.presetName = request.presetFile);
  plan.location = locate(plan.named);
  const auto plugins = pluginsOfModule(plan, supervision);
  if (plugins.size() < 2) return {checkOne(plan, rules, supervision, progress)};
  if (plan.initial.preset || !plan.initial.program.empty() || !plan.initial.settings.empty())
    fail("{}: holds {} plugins, and a preset or a setting is for one. Choose it as PATH#NAME", plan.named,
         plugins.size());

  std::vector<check::Outcome> outcomes;
  for (const PluginInfo& plugin : plugins) {
    check::Plan own = plan;
    own.location += '#' + plugin.id;
    own.named += '#' + (pluginsNamed(plugins, plugin.name).size() == 1 ? plugin.name : plugin.id);
    if (!own.inputsFolder.empty()) own.inputsFolder += fmt::format("/{}", outcomes.size() + 1);
    const auto inModule = [&](const char* rule, double fraction) {
      progress(rule, (static_cast<double>(outcomes.size()) + fraction) / static_cast<double>(plugins.size()));
    };
    try {
      outcomes.push_back(checkOne(own, rules, supervision, inModule));
    } catch (const Error& refusal) {
      outcomes.push_back({.survey = {plugin}, .seed = plan.seed, .verdicts = {{check::crashRule}}});
      outcomes.back().findings = {{.rule = check::crashRule,
                                   .severity = check::Severity::error,
                                   .message = refusal.what(),
                                   .requirement = "Each plugin that a module lists can be loaded.",
                                   .reproduce = check::commandFor(own, check::crashRule)}};
    }
  }
  return outcomes;
}

}  // namespace trimpot
