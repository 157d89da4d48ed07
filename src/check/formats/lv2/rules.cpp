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

bool hasFeature(Plugin& plugin, const char* uri) {
  return lilv_plugin_has_feature(asLv2(plugin).description, asLv2(plugin).world.uri(uri).get());
}

bool disconnectOptionalPorts(Specimen& specimen) {
  lv2::Lv2Plugin& plugin = asLv2(specimen.plugin());
  if (plugin.instance().conditions.isFixed) return false;
  const int bus = plugin.ports.buses.sidechain();
  std::set<int> optional;
  for (const lv2::SignalPort& port : plugin.ports.signalsIn) {
    const LilvPort* declared = lilv_plugin_get_port_by_index(plugin.description, port.index);
    if (port.bus == bus && port.level < 0 &&
        lilv_port_has_property(plugin.description, declared, plugin.world.uri(LV2_CORE__connectionOptional).get()))
      optional.insert(port.channel);
  }
  disconnect(specimen, bus, [optional](int channel) { return optional.contains(channel); });
  return true;
}

// The host holds the ports' values, and knows the types of the rest. So all that can go wrong is that some is missing.
bool restoreNothing(Specimen& specimen) {
  const auto guard = specimen.plugin().busy("loading a state");
  const lv2::Instance& instance = asLv2(specimen.plugin()).instance();
  const auto nothing = [](LV2_State_Handle, LV2_URID, std::size_t*, LV2_URID*, std::uint32_t*) -> const void* {
    return nullptr;
  };
  return instance.extension<LV2_State_Interface>(LV2_STATE__interface)
             ->restore(lilv_instance_get_handle(instance.get()), nothing, nullptr, 0, instance.features.all()) ==
         LV2_STATE_SUCCESS;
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

  const auto specimen = trial.untouched();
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
  Lv2Rules() : FormatRules({.storesPlainValues = true, .loadsBesideAudio = false, .resetsOnActivation = true}) {}

  std::span<const Rule> ownRules() const override {
    static constexpr auto rules = std::to_array<Rule>({
        {"empty-run", "An LV2 plugin that fails in a run of no samples", checkEmptyRun, true},
        {"declared-features", "An LV2 feature that is needed but not required; an extension that is not as declared",
         checkFeatures, true},
        {"atom-output", "LV2 events that are out of order, or outside their block or buffer", checkAtomOutput, true},
    });
    return rules;
  }

  const char* sourceOf(Topic topic) const override {
    if (topic == Topic::state || topic == Topic::storedValues) return "state.h";
    if (topic == Topic::editor) return "ui.h";
    if (topic == Topic::notes) return "midi.h";
    return topic == Topic::lifecycle || topic == Topic::processing ? "lv2.h" : "lv2core.ttl";
  }

  bool take(Specimen& specimen, Liberty liberty) const override {
    if (liberty == Liberty::sharedBuffers) return !hasFeature(specimen.plugin(), LV2_CORE__inPlaceBroken);
    if (liberty == Liberty::looseSidechain) return disconnectOptionalPorts(specimen);
    return asLv2(specimen.plugin()).liberties.omitsPosition = liberty == Liberty::noTransport;
  }

  std::vector<Offer> damagedStates(Trial& trial, const State&) const override {
    const auto* own = asLv2(trial.plugin()).instance().extension<LV2_State_Interface>(LV2_STATE__interface);
    if (!own || !own->restore) return {};
    return {{"a state that has no properties", restoreNothing}};
  }

  bool promisesRealTime(Plugin& plugin) const override { return hasFeature(plugin, LV2_CORE__hardRTCapable); }
  std::string binaryOf(Plugin& plugin) const override {
    return lv2::pathOf(lilv_plugin_get_library_uri(asLv2(plugin).description));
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
