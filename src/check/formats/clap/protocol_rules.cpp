// The rules for the corners of CLAP that few hosts use.
#include <deque>
#include <sstream>

#include "check/experiments.h"
#include "check/formats/clap/liberties.h"

namespace trimpot::check {
namespace {

constexpr Requirement describesItself{
    "A factory describes each plugin as the plugin does, and makes only what it lists.", "plugin-factory.h"};
constexpr Requirement namesItsCategory{"A plugin should name one of the main categories, and no feature twice.",
                                       "plugin-features.h"};
constexpr Requirement knowsItsFactories{"An entry gives null for a factory that it does not know.", "entry.h"};
constexpr Requirement loopsOverStreams{"A stream may take or give fewer bytes than were asked for.", "stream.h"};
constexpr Requirement mindsEventSpaces{"An event's type means nothing outside its own space.", "events.h"};
constexpr Requirement takesTransportEvents{"A plugin takes a change of the transport in the middle of a block.",
                                           "events.h"};

std::vector<std::string> textsOf(std::initializer_list<const char*> texts) {
  std::vector<std::string> all;
  for (const char* text : texts) all.emplace_back(text ? text : "");
  return all;
}

std::vector<std::string> textsOf(const clap_plugin_descriptor_t& plugin) {
  auto all = textsOf({plugin.id, plugin.name, plugin.vendor, plugin.url, plugin.manual_url, plugin.support_url,
                      plugin.version, plugin.description});
  for (auto* feature = plugin.features; feature && *feature; ++feature) all.emplace_back(*feature);
  return all;
}

void checkFeatureList(Trial& trial) {
  std::set<std::string> features;
  std::istringstream category(trial.survey().plugin.category);
  for (std::string feature; std::getline(category, feature, '|');) {
    if (!features.insert(feature).second)
      trial.report(Severity::warning, namesItsCategory, nullptr, fmt::format("it names \"{}\" twice", feature));
  }
  if (std::ranges::none_of(std::array{"instrument", "audio-effect", "note-effect", "note-detector", "analyzer"},
                           [&](const char* main) { return features.contains(main); }))
    trial.report(Severity::warning, namesItsCategory, nullptr,
                 "it is no instrument, audio-effect, note-effect, note-detector or analyzer");
}

void checkPresetProviders(Trial& trial, const clap_plugin_entry_t& entry) {
  const auto* factory = static_cast<const clap::PresetFactory*>(entry.get_factory(clap::presetFactoryId));
  const auto accept = [](const clap::PresetIndexer*, const auto*) { return true; };
  const clap::PresetIndexer indexer{
      CLAP_VERSION,    "trimpot",
      "trimpot",       "",
      TRIMPOT_VERSION, nullptr,
      accept,          accept,
      accept,          [](const clap::PresetIndexer*, const char*) -> const void* { return nullptr; }};
  for (std::uint32_t i = 0, count = factory ? factory->count(factory) : 0; i < count; ++i) {
    const auto* listed = factory->info(factory, i);
    const auto* provider = listed ? factory->create(factory, &indexer, listed->id) : nullptr;
    if (!provider) continue;
    const auto* own = provider->info;
    if (!own || textsOf({own->id, own->name, own->vendor}) != textsOf({listed->id, listed->name, listed->vendor}))
      trial.report(Severity::error, describesItself, nullptr,
                   "a provider of presets describes itself otherwise than its factory does");
    provider->destroy(provider);
  }
}

}  // namespace

void checkDescriptor(Trial& trial) {
  const auto guard = trial.plugin().busy("describing itself");
  const clap::Callbacks& callbacks = callbacksOf(trial.plugin());
  const auto& entry = static_cast<clap::ClapPlugin&>(trial.plugin()).entry();
  const auto* factory = static_cast<const clap_plugin_factory_t*>(entry.get_factory(CLAP_PLUGIN_FACTORY_ID));
  const std::string& id = trial.survey().plugin.id;
  for (std::uint32_t i = 0, count = factory->get_plugin_count(factory); i < count; ++i) {
    const auto* listed = factory->get_plugin_descriptor(factory, i);
    if (!listed || !listed->id || listed->id != id) continue;
    if (!callbacks.plugin->desc || textsOf(*callbacks.plugin->desc) != textsOf(*listed))
      trial.report(Severity::error, describesItself, nullptr, "the instance's descriptor is not the factory's");
  }
  checkFeatureList(trial);
  trial.risk(describesItself, "when it was asked for what it does not have");
  if (entry.get_factory("trimpot.no-such-factory"))
    trial.report(Severity::error, knowsItsFactories, nullptr, "it gives a factory for any id");
  if (const auto* stray = factory->create_plugin(factory, &callbacks.host, (id + ".x1").c_str())) {
    trial.report(Severity::error, describesItself, nullptr, fmt::format("it makes a plugin for the id \"{}.x1\"", id));
    trial.endRisk();
    stray->destroy(stray);
  }
  trial.endRisk();
  checkPresetProviders(trial, entry);
  trial.measured("its descriptor and its factories");
}

void checkShortReads(Trial& trial) {
  constexpr std::uint64_t piece = 7;
  const Settings changed = changeSome(trial);
  const auto source = trial.fresh(changed), control = trial.fresh(), specimen = trial.fresh();
  source->rest(Specimen::detour);
  const auto state = source->plugin().saveState();
  if (!state || state->main.size() <= piece) return trial.inapplicable("it saves no state, or a very short one");
  if (!control->load(*state)) return trial.unmeasurable("a new instance refuses the state");
  const bool isSteady = source->plugin().saveState() == state;

  trial.risk(loopsOverStreams, "with a stream of 7 bytes at a time");
  callbacksOf(source->plugin()).mostBytesAtOnce = callbacksOf(specimen->plugin()).mostBytesAtOnce = piece;
  const auto report = [&](const char* what) {
    trial.report(Severity::error, loopsOverStreams, nullptr, fmt::format("at 7 bytes a call, {}", what));
  };
  const auto pieced = source->plugin().saveState();
  if (!pieced || (isSteady && pieced != state)) report(pieced ? "it saves another state" : "it fails to save");
  if (!specimen->load(*state)) return report("it refuses its state");
  control->rest();
  specimen->rest();
  const auto isLoaded = [&](const Mailbox::Setting& setting) {
    return isSameValue(trial.plugin(), trial.sampled(setting.id), control->plugin().value(setting.id),
                       specimen->plugin().value(setting.id));
  };
  for (int i = 0; i < 10 && !std::ranges::all_of(changed, isLoaded); ++i) {
    control->linger(0.015);
    specimen->linger(0.015);
  }
  if (!std::ranges::all_of(changed, isLoaded)) report("its state loads to other values");
  trial.measured("a state in pieces of 7 bytes");
}

void checkOddEvents(Trial& trial) {
  const auto specimen = trial.fresh();
  specimen->rest(Specimen::detour);
  const Settings changed = changeSome(trial), before = valuesOf(specimen->plugin(), changed);
  std::deque<clap_event_param_value_t> foreign;
  alterEvents(*specimen, [&](const clap_process_t&, ClapEvents& events) {
    for (auto*& event : events) {
      if (event->type != CLAP_EVENT_PARAM_VALUE) continue;
      foreign.push_back(*reinterpret_cast<const clap_event_param_value_t*>(event));
      foreign.back().header.space_id = 0x7a57;
      event = &foreign.back().header;
    }
  });
  trial.risk(mindsEventSpaces, "with events of another space");
  specimen->play({.events = jumps(changed, 1), .hasNote = false});
  const Settings after = valuesOf(specimen->plugin(), changed);
  for (std::size_t i = 0; i < changed.size(); ++i) {
    const Parameter& parameter = trial.sampled(changed[i].id);
    if (isSameValue(trial.plugin(), parameter, before[i].value, after[i].value) ||
        !isSameValue(trial.plugin(), parameter, changed[i].value, after[i].value))
      continue;
    trial.report(Severity::error, mindsEventSpaces, &parameter, "it takes an event of another space for a new value");
    break;
  }
  trial.endRisk();

  const auto playWithChanges = [&](const Settings& settings) {
    const auto other = trial.fresh(settings);
    std::array<clap_event_transport_t, 4> changes{};
    alterEvents(*other, [&](const clap_process_t& process, ClapEvents& events) {
      for (std::uint32_t i = 0; i < changes.size(); ++i) {
        changes[i] = *process.transport;
        changes[i].header.time = process.frames_count * i / 4;
        changes[i].tempo = 40 + 110 * i;
        changes[i].song_pos_beats = i % 2 * 64 * CLAP_BEATTIME_FACTOR;
        events.push_back(&changes[i].header);
      }
      std::ranges::stable_sort(events, {}, &clap_event_header_t::time);
    });
    return other->play({});
  };
  endure(trial, takesTransportEvents, settingsToTry(trial),
         {"with changes of the transport inside its blocks", playWithChanges});
  trial.measured("events of another space, and of the transport");
}

}  // namespace trimpot::check
