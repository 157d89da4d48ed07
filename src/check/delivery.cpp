// The rules for the other ways in which a value reaches a plugin: in a flush, without a cookie, as modulation.
#include "check/experiments.h"
#include "check/stimulus.h"
#include "formats/clap/clap_plugin.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement takesFlush{"A value that arrives in a flush counts as one that arrives with audio."};
constexpr Requirement takesEmptyBlock{
    "A value that arrives in a block without audio should count: hosts send those while the plugin is not playing.",
    "ivstaudioprocessor.h"};
constexpr Requirement needsNoCookie{"An event whose cookie is null is handled like any other."};
constexpr Requirement modulationIsAnOffset{"Modulation is added to what is heard, and leaves the value as it is.", "",
                                           "events.h"};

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
    trial.report(error, requirement, &parameter,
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

void flushActive(Specimen& specimen, const Settings& settings) {
  specimen.rest(Specimen::restBlock);
  specimen.flush(settings);
}

bool isClapWithParameters(Trial& trial) {
  if (!trial.isClap()) trial.inapplicable("it is for CLAP");
  if (trial.isClap() && trial.sample().empty()) trial.inapplicable("it has no parameters to set");
  return trial.isClap() && !trial.sample().empty();
}

}  // namespace

void checkFlush(Trial& trial) {
  if (trial.sample().empty()) return trial.inapplicable("it has no parameters to set");
  // A VST3 processor has no values to ask for, so only its sound can tell.
  if (trial.isClap()) {
    const Settings settings = changeAll(trial);
    if (!arrives(trial, settings, takesFlush, "in a flush while inactive", flushInactive) ||
        !arrives(trial, flushable(trial, settings), takesFlush, "in a flush while active", flushActive)) {
      return;
    }
    trial.measured(counted(std::ssize(settings), "value"));
  }
  const auto isUsable = [&](ParamId id) {
    return trial.sampled(id).flags.automatable && !trial.sampled(id).flags.requiresProcess;
  };
  const auto mismatch = findMismatch(trial, "the sound", isUsable, [&](const Settings& settings) {
    const auto specimen = trial.fresh();
    flushActive(*specimen, settings);
    specimen->rest(Specimen::settling - Specimen::restBlock);
    return specimen->play({});
  });
  if (!mismatch) return;
  trial.report(
      trial.isClap() ? error : warning, trial.isClap() ? takesFlush : takesEmptyBlock,
      culpritOf(trial, mismatch->settings),
      fmt::format("a value sent without audio does not sound like one sent with it: the difference is at {:.0f} dB",
                  mismatch->decibels));
}

void checkNullCookie(Trial& trial) {
  if (!isClapWithParameters(trial)) return;
  const Settings settings = changeAll(trial);
  arrives(trial, settings, needsNoCookie, "without a cookie", [](Specimen& specimen, const Settings& values) {
    specimen.rest(Specimen::restBlock);
    dynamic_cast<clap::ClapPlugin&>(specimen.plugin()).callbacks().cookiesAreStale = true;
    withAudio(specimen, values);
  });
  trial.measured(counted(std::ssize(settings), "parameter"));
}

void checkModulation(Trial& trial) {
  if (!isClapWithParameters(trial)) return;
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
      trial.report(error, modulationIsAnOffset, &parameter,
                   fmt::format("modulation {}moved its value from {} to {}", voice.isGlobal() ? "" : "of one note ",
                               shown(trial.plugin(), parameter, held), shown(trial.plugin(), parameter, now)));
      break;
    }
  }
  count > 0 ? trial.measured(counted(count, "parameter")) : trial.inapplicable("it has no parameters to modulate");
}

}  // namespace trimpot::check
