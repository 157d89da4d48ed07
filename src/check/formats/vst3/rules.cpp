// What `check` asks of a VST3 plugin beyond the shared rules.
#include "check/experiments.h"
#include "check/format_rules.h"
#include "check/formats/list.h"
#include "check/formats/vst3/liberties.h"
#include "formats/vst3/component_handler.h"

namespace trimpot::check {

// In mapping_rules.cpp and xml_rule.cpp.
void checkMidiMapping(Trial& trial);
void checkPhysicalMapping(Trial& trial);
void checkXml(Trial& trial);

namespace {

constexpr Requirement idsAreLow{"Ids from 0x80000000 up are kept for hosts in recent SDKs, and some hosts drop them.",
                                "vsttypes.h"};
constexpr Requirement hiddenIsNotAutomatable{"A hidden VST3 parameter cannot be automated."};
constexpr Requirement hiddenIsReadOnly{"A hidden VST3 parameter should be marked read-only too."};
constexpr Requirement bypassIsToggle{"The bypass should be a switch of one step."};
constexpr Requirement listHasSteps{"A list should have steps, or a host has nothing to list."};
constexpr Requirement neverEchoes{"A value that the host sets is never passed back to it as an edit."};
constexpr Requirement editsInGestures{"An edit comes between the beginning and the end of a gesture."};

void checkVst3Flags(Trial& trial, const Parameter& parameter) {
  const auto& flags = parameter.flags;
  if (flags.hidden && !flags.readOnly) {
    flags.automatable
        ? trial.report(Severity::error, hiddenIsNotAutomatable, &parameter, "it is hidden and automatable")
        : trial.report(Severity::warning, hiddenIsReadOnly, &parameter, "it is hidden, but not read-only");
  }
  if (flags.bypass && parameter.steps != 1) {
    trial.report(Severity::warning, bypassIsToggle, &parameter, "it has " + counted(parameter.steps, "step"));
  }
  // A list of one entry has no steps either.
  if (flags.list && parameter.steps == 0 &&
      trial.plugin().toText(parameter.id, {0}) != trial.plugin().toText(parameter.id, {1})) {
    trial.report(Severity::warning, listHasSteps, &parameter, "it is a list, but continuous");
  }
}

class Vst3Rules final : public FormatRules {
 public:
  Vst3Rules() : FormatRules({.convertsPlainValues = true}) {}

  std::span<const Rule> ownRules() const override {
    static constexpr auto rules = std::to_array<Rule>({
        {"midi-mapping", "A MIDI controller mapped to a parameter that does not exist", checkMidiMapping},
        {"physical-mapping", "A finger's movement mapped to a note expression that does not exist",
         checkPhysicalMapping},
        {"xml-representation", "VST3 pages whose XML is invalid, or names a parameter that does not exist", checkXml},
    });
    return rules;
  }

  const char* sourceOf(Topic topic) const override {
    switch (topic) {
      case Topic::identity:
        return "ipluginbase.h";
      case Topic::lifecycle:
      case Topic::processing:
      case Topic::latency:
      case Topic::threads:
      case Topic::tail:
        return "ivstaudioprocessor.h";
      case Topic::notes:
        return "ivstevents.h";
      case Topic::editor:
        return "iplugview.h";
      case Topic::eventTimes:
      case Topic::outputChanges:
        return "ivstparameterchanges.h";
      case Topic::state:
      case Topic::storedValues:
        return "ivstcomponent.h";
      default:
        return "ivsteditcontroller.h";
    }
  }

  bool take(Specimen& specimen, Liberty liberty) const override { return takeVst3Liberty(specimen, liberty); }
  void audit(Specimen& specimen, const char*& breach) const override { auditVst3(specimen, breach); }
  bool declaresTail(Plugin&) const override { return true; }

  void checkId(Trial& trial, const Parameter& parameter) const override {
    if (raw(parameter.id) <= INT32_MAX) return;
    trial.report(Severity::warning, idsAreLow, &parameter, fmt::format("its id is {:#x}", raw(parameter.id)));
  }

  void checkFlags(Trial& trial) const override {
    for (const Parameter& parameter : trial.plugin().parameters()) checkVst3Flags(trial, parameter);
  }

  // What comes out of a block is never recordable, and what the controller says always is.
  bool reportEcho(Trial& trial, const Parameter& parameter, const Edit& edit) const override {
    if (edit.recordable) {
      trial.report(
          Severity::error, neverEchoes, &parameter,
          fmt::format("set to {}, it called performEdit with that", shown(trial.plugin(), parameter, edit.value)));
    } else {
      reportEchoedChange(trial, parameter, edit);
    }
    return true;
  }

  std::string frameworkBehind(Plugin& plugin, const char* call) const override {
    if (call != std::string_view(vst3::misplacedLatencyNotice)) return {};
    constexpr Quirk quirk = Quirk::tellsLatencyFromOwnThread;
    if (!hasQuirk(quirk, Clue::state, plugin.saveState().value_or(State{}).main)) return {};
    return fmt::format("The cause is the framework: {}", reasonFor(quirk));
  }

  std::optional<Fault> editWithoutGesture(const Parameter&) const override {
    return Fault{Severity::error, &editsInGestures};
  }
};

}  // namespace

const FormatRules& vst3Rules() {
  static const Vst3Rules rules;
  return rules;
}

}  // namespace trimpot::check
