// What `check` asks of a CLAP plugin beyond the shared rules.
#include "base/text.h"
#include "check/experiments.h"
#include "check/format_rules.h"
#include "check/formats/clap/liberties.h"
#include "check/formats/list.h"
#include "check/stimulus.h"
#include "io/input_file.h"

namespace trimpot::check {

// In protocol_rules.cpp.
void checkDescriptor(Trial& trial);
void checkShortReads(Trial& trial);
void checkOddEvents(Trial& trial);

namespace {

constexpr Requirement bypassIsStepped{"The bypass is stepped, from 0 for off to 1 for on."};
constexpr Requirement enumIsStepped{"An enumerated parameter is stepped."};
constexpr Requirement voicesNeedWhole{
    "What can be automated or modulated for single voices should allow that for all of them too."};
constexpr Requirement takesFlush{"A value that arrives in a flush counts as one that arrives with audio."};
constexpr Requirement needsNoCookie{"An event whose cookie is null is handled like any other."};
constexpr Requirement modulationIsAnOffset{"Modulation is added to what is heard, and leaves the value as it is.",
                                           "events.h"};
constexpr Requirement prefersGestures{
    "A change to be recorded should come inside a gesture, and any other should be marked as not to be recorded.",
    "events.h"};
constexpr Requirement givesPages{"A plugin gives each of the pages that it counts.", "ext/remote-controls.h"};
constexpr Requirement pagesShowParameters{"What a page shows is one of the plugin's parameters.",
                                          "ext/remote-controls.h"};

// The host's own description mends what these rules look for.
void forEachClapInfo(Trial& trial, const std::function<void(const clap_param_info_t&, const Parameter*)>& visit) {
  const auto guard = trial.plugin().busy("listing its parameters");
  const auto& callbacks = callbacksOf(trial.plugin());
  const auto* params = callbacks.extension<clap_plugin_params_t>(CLAP_EXT_PARAMS);
  for (std::uint32_t i = 0, count = params->count(callbacks.plugin); i < count; ++i) {
    clap_param_info_t info{};
    if (params->get_info(callbacks.plugin, i, &info)) visit(info, trial.plugin().find(ParamId{info.id}));
  }
}

void checkClapDefault(Trial& trial, const clap_param_info_t& info, const Parameter* parameter) {
  const double low = info.min_value, high = info.max_value, initial = info.default_value;
  const auto facts = fmt::format("it goes from {:.7g} to {:.7g}, and its default is {:.7g}", low, high, initial);
  if (!std::isfinite(low) || !std::isfinite(high) || low > high || isOutside(initial, low, high)) {
    trial.report(Severity::error, defaultInRange, parameter, facts);
  } else if ((info.flags & CLAP_PARAM_IS_STEPPED) && !(isWhole(low) && isWhole(high) && isWhole(initial))) {
    trial.report(Severity::warning, defaultOnStep, parameter, facts);
  }
}

void checkClapFlags(Trial& trial, const clap_param_info_t& info, const Parameter* parameter) {
  if (!parameter) return;
  const auto& flags = parameter->flags;
  const bool isStepped = (info.flags & CLAP_PARAM_IS_STEPPED) != 0;
  if (flags.bypass && !(isStepped && info.min_value == 0 && info.max_value == 1)) {
    trial.report(Severity::error, bypassIsStepped, parameter,
                 fmt::format("it is {} and goes from {:.7g} to {:.7g}", isStepped ? "stepped" : "not stepped",
                             info.min_value, info.max_value));
  }
  if (flags.list && !isStepped)
    trial.report(Severity::error, enumIsStepped, parameter, "it is enumerated, but not stepped");
  if (flags.automation != Addressing{} && !flags.automatable) {
    trial.report(Severity::warning, voicesNeedWhole, parameter, "it is automatable for voices, but not automatable");
  }
  if (flags.modulation != Addressing{} && !flags.modulatable) {
    trial.report(Severity::warning, voicesNeedWhole, parameter, "it is modulatable for voices, but not modulatable");
  }
}

using Deliver = std::function<void(Specimen&, const Settings&)>;

void withAudio(Specimen& specimen, const Settings& settings) {
  specimen.play({.frames = Score::block, .events = jumps(settings)});
}

// Reports each value that is held after a block, but not after `deliver`. True if there is none.
bool arrives(Trial& trial, const Settings& settings, const Requirement& requirement, const char* how,
             const Deliver& deliver) {
  const auto control = trial.fresh(), specimen = trial.fresh();
  withAudio(*control, settings);
  if (&requirement == &needsNoCookie) trial.risk(requirement, how);
  deliver(*specimen, settings);
  const auto differing = [&] {
    Settings wrong;
    for (const auto& [id, sent] : settings) {
      const Parameter& parameter = trial.sampled(id);
      const auto holds = [&, id = id, sent = sent](Specimen& one) {
        return isSameValue(trial.plugin(), parameter, sent, one.plugin().value(id));
      };
      if (holds(*control) && !holds(*specimen)) wrong.push_back({id, sent});
    }
    return wrong;
  };
  // Some hand their values to the main thread by a callback or a timer.
  for (int i = 0; i < 20 && !differing().empty(); ++i) {
    trial.plugin().context().loop.runOnce(5);
    specimen->instance().idle();
  }
  const Settings wrong = differing();
  for (const auto& [id, sent] : wrong) {
    const Parameter& parameter = trial.sampled(id);
    trial.report(Severity::error, requirement, &parameter,
                 fmt::format("sent {} {}, it holds {}", shown(trial.plugin(), parameter, sent), how,
                             shown(trial.plugin(), parameter, specimen->plugin().value(id))));
  }
  return wrong.empty();
}

// The host would send each value again with the next block, to be sure.
void flushInactive(Specimen& specimen, const Settings& settings) {
  specimen.set(settings);
  for (Mailbox::Setting again; specimen.plugin().mailbox().receive(again);) continue;
}

void checkNullCookie(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  const Settings settings = changeAll(trial);
  arrives(trial, settings, needsNoCookie, "without a cookie", [](Specimen& specimen, const Settings& values) {
    specimen.rest(Specimen::restBlock);
    callbacksOf(specimen.plugin()).cookiesAreStale = true;
    withAudio(specimen, values);
  });
  trial.measured(counted(std::ssize(settings), "parameter"));
}

void checkModulation(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  std::int64_t count = 0;
  const auto specimen = trial.fresh();
  for (const Parameter& parameter : trial.sample()) {
    if (!parameter.flags.modulatable) continue;
    ++count;
    specimen->rest(Specimen::detour);
    const Normalized held = specimen->plugin().value(parameter.id);
    const double offset = otherValue(trial.random(), parameter, held).value - held.value;
    const Addressing& by = parameter.flags.modulation;
    std::vector<Voice> voices{{}};
    if (by.note || by.key) voices.push_back({0, 0, noteKey, by.note ? 0 : -1});
    for (const Voice& voice : voices) {
      Event event{
          .kind = Event::Kind::modulation, .offset = 1, .target = raw(parameter.id), .voice = voice, .value = offset};
      specimen->play({.frames = 2 * Score::block, .events = {event}});
      const Normalized now = specimen->plugin().value(parameter.id);
      event.value = 0;
      specimen->play({.frames = Score::block, .events = {event}});
      if (isSameValue(trial.plugin(), parameter, held, now)) continue;
      trial.report(Severity::error, modulationIsAnOffset, &parameter,
                   fmt::format("modulation {}moved its value from {} to {}", voice.isGlobal() ? "" : "of one note ",
                               shown(trial.plugin(), parameter, held), shown(trial.plugin(), parameter, now)));
      break;
    }
  }
  count > 0 ? trial.measured(counted(count, "parameter")) : trial.inapplicable("it has no parameters to modulate");
}

// Asks the plugin itself, since the host leaves out of its pages what this looks for.
void checkRemoteControls(Trial& trial) {
  const auto guard = trial.plugin().busy("describing its pages");
  const auto& callbacks = callbacksOf(trial.plugin());
  const auto* controls = callbacks.extension<clap::PluginRemoteControls>(clap::remoteControlsId);
  if (!controls) controls = callbacks.extension<clap::PluginRemoteControls>(clap::remoteControlsDraftId);
  const std::uint32_t count = controls && controls->count && controls->get ? controls->count(callbacks.plugin) : 0;
  if (count == 0) return trial.inapplicable("it has no pages");
  for (std::uint32_t index = 0; index < count; ++index) {
    clap::RemoteControlsPage page{};
    std::ranges::fill(page.parameters, CLAP_INVALID_ID);
    if (!controls->get(callbacks.plugin, index, &page)) {
      return trial.report(Severity::error, givesPages, nullptr,
                          fmt::format("it refuses page {} of {}", index + 1, count));
    }
    for (int place = 1; const clap_id id : page.parameters) {
      if (id != CLAP_INVALID_ID && !trial.plugin().find(ParamId{id})) {
        trial.report(Severity::error, pagesShowParameters, nullptr,
                     fmt::format("control {} of the page {} is id {}, which no parameter has", place,
                                 quote(textIn(page.name)), id));
      }
      ++place;
    }
  }
  trial.measured(counted(count, "page"));
}

class ClapRules final : public FormatRules {
 public:
  ClapRules()
      : FormatRules(
            {.announcesLoads = true, .storesPlainValues = true, .takesWildcards = true, .refusesEmptyState = true}) {}

  std::span<const Rule> ownRules() const override {
    static constexpr auto rules = std::to_array<Rule>({
        {"null-cookie", "A CLAP event that is not understood without its cookie", checkNullCookie, true},
        {"modulation", "CLAP modulation that changes the value", checkModulation, true},
        {"remote-controls", "A CLAP page that names a parameter that does not exist", checkRemoteControls},
        {"descriptor", "A CLAP descriptor that is incomplete or not the factory's; a factory that takes any id",
         checkDescriptor},
        {"short-reads", "A CLAP state that is lost when the stream takes or gives a few bytes at a time",
         checkShortReads, true},
        {"odd-events", "A CLAP event of another space that is taken for a value; a transport event that fails",
         checkOddEvents, true},
    });
    return rules;
  }

  const char* sourceOf(Topic topic) const override {
    switch (topic) {
      case Topic::identity:
      case Topic::lifecycle:
        return "plugin.h";
      case Topic::processing:
        return "process.h";
      case Topic::threads:
        return "ext/thread-check.h";
      case Topic::tail:
        return "ext/tail.h";
      case Topic::editor:
        return "ext/gui.h";
      case Topic::notes:
      case Topic::eventTimes:
        return "events.h";
      case Topic::latency:
        return "ext/latency.h";
      case Topic::state:
        return "ext/state.h";
      default:
        return "ext/params.h";
    }
  }

  bool take(Specimen& specimen, Liberty liberty) const override { return takeClapLiberty(specimen, liberty); }
  void audit(Specimen& specimen, const char*& breach) const override { auditClap(specimen, breach); }
  std::vector<Offer> ownLayouts(Plugin& plugin) const override { return clapLayoutsOf(plugin); }
  bool declaresTail(Plugin& plugin) const override { return callbacksOf(plugin).extension<void>(clap::tailId); }

  void checkDefaults(Trial& trial) const override {
    forEachClapInfo(trial, std::bind_front(checkClapDefault, std::ref(trial)));
  }
  void checkFlags(Trial& trial) const override {
    forEachClapInfo(trial, std::bind_front(checkClapFlags, std::ref(trial)));
  }

  std::optional<Fault> editWithoutGesture(const Parameter& parameter) const override {
    return parameter.flags.readOnly ? std::nullopt : std::optional(Fault{Severity::warning, &prefersGestures});
  }

  bool takesInFlush(const Parameter& parameter) const override { return !parameter.flags.requiresProcess; }
  Fault unheardFlush() const override { return {Severity::error, &takesFlush}; }

  bool checkFlushedValues(Trial& trial) const override {
    const Settings settings = changeAll(trial);
    if (!arrives(trial, settings, takesFlush, "in a flush while inactive", flushInactive) ||
        !arrives(trial, flushable(trial, settings), takesFlush, "in a flush while active", flushActive)) {
      return false;
    }
    trial.measured(counted(std::ssize(settings), "value"));
    return true;
  }
};

}  // namespace

const FormatRules& clapRules() {
  static const ClapRules rules;
  return rules;
}

}  // namespace trimpot::check
