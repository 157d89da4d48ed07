// What `check` asks of an LV2 plugin beyond the shared rules.
#include "check/experiments.h"
#include "check/format_rules.h"
#include "check/formats/list.h"
#include "formats/lv2/lv2_plugin.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement symbolsDiffer{"Each port has a symbol of its own.", "lv2core.ttl"};
constexpr Requirement listHasPoints{"An enumeration should have scale points, which are its only values.",
                                    "lv2core.ttl"};
constexpr Requirement pointsInRange{"Scale points should lie within the range.", "lv2core.ttl"};
constexpr Requirement logAvoidsZero{"The bounds of a logarithmic range are not zero, and have one sign.",
                                    "port-props.ttl"};
constexpr Requirement worksInPlace{
    "Unless it declares lv2:inPlaceBroken, a plugin works with one buffer for an input and an output.", "lv2core.ttl"};
constexpr Requirement takesEmptyRun{"A plugin takes a run of no samples, in which hosts read its latency.", "lv2.h"};
constexpr Requirement declaresFeatures{"A feature that a plugin cannot do without is declared as required.", "lv2.h"};
constexpr Requirement givesExtensions{
    "extension_data gives what the plugin declares, and null for what it does not know.", "lv2.h"};
constexpr Requirement writesSequences{"An atom output holds events in order, within the block and the buffer.",
                                      "atom.ttl"};

lv2::Lv2Plugin& asLv2(Plugin& plugin) { return static_cast<lv2::Lv2Plugin&>(plugin); }

template <class Visit>
void forEachDeclared(Trial& trial, Visit visit) {
  for (const lv2::Control& control : asLv2(trial.plugin()).ports.controls) {
    const Parameter* parameter = trial.plugin().find(control.id);
    if (parameter && control.source == lv2::Control::Source::user) visit(*parameter, control.declared);
  }
}

void checkInPlace(Trial& trial) {
  const lv2::Lv2Plugin& plugin = asLv2(trial.plugin());
  if (lilv_plugin_has_feature(plugin.description, plugin.world.uri(LV2_CORE__inPlaceBroken).get())) {
    return trial.inapplicable("it declares lv2:inPlaceBroken");
  }
  if (trial.survey().inputChannels == 0) return trial.inapplicable("it has no audio input");
  constexpr double audible = -60;
  bool isMeasured = false;
  for (const Settings& settings : {Settings{}, changeSome(trial)}) {
    const Capture apart = soundOf(trial, settings);
    if (!isAudible(apart)) continue;
    const auto specimen = trial.fresh();
    asLv2(specimen->plugin()).liberties.sharesBuffers = true;
    specimen->set(settings);
    specimen->rest();
    const double difference = differenceInDb(apart, specimen->play({}));
    isMeasured = true;
    if (difference < audible) continue;
    if (differenceInDb(apart, soundOf(trial, settings)) > audible - 20)
      return trial.unmeasurable("the plugin is random");
    return trial.report(error, worksInPlace, nullptr,
                        fmt::format("with shared buffers, the difference is at {:.0f} dB", difference));
  }
  isMeasured ? trial.measured("each input shared with its output") : trial.unmeasurable("the plugin cannot be heard");
}

void checkEmptyRun(Trial& trial) {
  const auto specimen = trial.fresh();
  specimen->rest(Specimen::detour);
  lv2::Lv2Plugin& plugin = asLv2(specimen->plugin());
  if (plugin.instance().conditions.isFixed) return trial.inapplicable("it requires blocks of one size");
  if (firstNonFinite(specimen->play({}))) return trial.unmeasurable("its output is not finite anyway");
  trial.risk(takesEmptyRun, "in a run of no samples");
  plugin.liberties.runsEmptyBlocks = true;
  specimen->flush({});
  if (firstNonFinite(specimen->play({}))) {
    return trial.report(error, takesEmptyRun, nullptr, "after a run of no samples, its output is not finite");
  }
  trial.measured("a run of no samples");
}

void checkFeatures(Trial& trial) {
  lv2::Lv2Plugin& plugin = asLv2(trial.plugin());
  const lv2::Instance& instance = plugin.instance();
  for (const auto& declared : lv2::listOf(lilv_plugin_get_extension_data(plugin.description))) {
    const auto uri = lv2::textOf(declared.get());
    const bool isKnown = uri == LV2_STATE__interface || uri == LV2_WORKER__interface || uri == LV2_OPTIONS__interface;
    if (isKnown && !instance.extension<void>(uri.c_str())) {
      trial.report(error, givesExtensions, nullptr, fmt::format("it declares {}, and gives null for it", uri));
    }
  }
  if (instance.extension<void>("urn:trimpot:no-such-extension")) {
    trial.report(error, givesExtensions, nullptr, "it gives data for an extension that does not exist");
  }

  const auto specimen = trial.fresh();
  asLv2(specimen->plugin()).liberties.givesOnlyRequired = true;
  trial.risk(declaresFeatures, "with only the features that it requires");
  specimen->play({});
  trial.measured("its extensions, and a run with only the features that it requires");
}

void checkAtomOutput(Trial& trial) {
  if (asLv2(trial.plugin()).ports.atomsOut.empty()) return trial.inapplicable("it has no atom output");
  const auto specimen = trial.fresh();
  specimen->rest(Specimen::detour);
  specimen->play({.blocks = {Score::block, 37, 1}, .events = jumps(changeSome(trial), Score::block)});
  if (const char* fault = asLv2(specimen->plugin()).news.outputFault) {
    return trial.report(error, writesSequences, nullptr, fmt::format("it wrote {}", fault));
  }
  trial.measured("its output under notes and jumps");
}

class Lv2Rules final : public FormatRules {
 public:
  Lv2Rules() : FormatRules({.storesPlainValues = true}) {}

  std::span<const Rule> ownRules() const override {
    static constexpr auto rules = std::to_array<Rule>({
        {"in-place", "LV2 sound that differs when an input and an output share a buffer", checkInPlace, true},
        {"empty-run", "An LV2 plugin that fails in a run of no samples", checkEmptyRun, true},
        {"declared-features", "An LV2 feature that is needed but not required; an extension that is not as declared",
         checkFeatures, true},
        {"atom-output", "LV2 events that are out of order, or outside their block or buffer", checkAtomOutput, true},
    });
    return rules;
  }

  const char* sourceOf(Topic topic) const override {
    if (topic == Topic::state || topic == Topic::storedValues) return "state.h";
    return topic == Topic::lifecycle || topic == Topic::processing ? "lv2.h" : "lv2core.ttl";
  }

  // trimpot makes the ids from the symbols, and keeps them apart.
  void checkId(Trial& trial, const Parameter& parameter) const override {
    if (std::ranges::count(asLv2(trial.plugin()).ports.symbols, parameter.symbol) < 2) return;
    trial.report(error, symbolsDiffer, &parameter,
                 fmt::format("another port has its symbol, \"{}\"", parameter.symbol));
  }

  void checkDefaults(Trial& trial) const override {
    forEachDeclared(trial, [&](const Parameter& parameter, const lv2::Declared& declared) {
      const double low = declared.minimum.value_or(-HUGE_VAL), high = declared.maximum.value_or(HUGE_VAL);
      const double initial = declared.initial.value_or(NAN);
      const auto isAtDefault = [&](const auto& point) { return point.value == initial; };
      if (low > high) {
        trial.report(error, defaultInRange, &parameter, fmt::format("its range is from {:.7g} to {:.7g}", low, high));
      } else if (!declared.initial || declared.followsRate) {
        return;
      } else if (initial < low || initial > high) {
        trial.report(error, defaultInRange, &parameter,
                     fmt::format("its default is {:.7g}, outside {:.7g} to {:.7g}", initial, low, high));
      } else if (parameter.flags.list ? std::ranges::none_of(declared.points, isAtDefault)
                                      : declared.isInteger && !isWhole(initial)) {
        trial.report(warning, defaultOnStep, &parameter,
                     fmt::format("its default is {:.7g}, which is none of its values", initial));
      }
    });
  }

  void checkFlags(Trial& trial) const override {
    forEachDeclared(trial, [&](const Parameter& parameter, const lv2::Declared& declared) {
      if (declared.isEnumeration && declared.points.empty())
        trial.report(warning, listHasPoints, &parameter, "it has none");
      if (!declared.minimum || !declared.maximum) return;
      const double low = *declared.minimum, high = *declared.maximum;
      if (declared.isLogarithmic && low * high <= 0) {
        trial.report(warning, logAvoidsZero, &parameter,
                     fmt::format("it is logarithmic from {:.7g} to {:.7g}", low, high));
      }
      const auto stray =
          std::ranges::find_if(declared.points, [&](const auto& point) { return isOutside(point.value, low, high); });
      if (stray != declared.points.end() && !declared.followsRate) {
        trial.report(
            warning, pointsInRange, &parameter,
            fmt::format("\"{}\" is at {:.7g}, outside {:.7g} to {:.7g}", stray->label, stray->value, low, high));
      }
    });
  }
};

}  // namespace

const FormatRules& lv2Rules() {
  static const Lv2Rules rules;
  return rules;
}

}  // namespace trimpot::check
