#include "formats/lv2/description.h"

#include <lv2/parameters/parameters.h>
#include <lv2/port-groups/port-groups.h>
#include <lv2/port-props/port-props.h>
#include <lv2/resize-port/resize-port.h>
#include <lv2/state/state.h>
#include <lv2/units/units.h>

#include <algorithm>
#include <array>
#include <bit>
#include <set>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/table.h"
#include "base/text.h"
#include "formats/lv2/module.h"
#include "model/quirks.h"

namespace trimpot::lv2 {
namespace {

std::string lastPartOf(const std::string& uri) { return uri.substr(uri.find_last_of("#/:") + 1); }

// The specification's own files are not read, since they need not be installed.
std::optional<std::string> standardUnit(const std::string& uri) {
  static constexpr std::pair<std::string_view, const char*> symbols[] = {
      {"bar", "bars"},   {"beat", "beats"},   {"bpm", "BPM"}, {"cent", "ct"},         {"coef", ""},   {"db", "dB"},
      {"degree", "deg"}, {"frame", "frames"}, {"hz", "Hz"},   {"inch", "in"},         {"khz", "kHz"}, {"mhz", "MHz"},
      {"midiNote", ""},  {"mile", "mi"},      {"pc", "%"},    {"semitone12TET", "st"}};
  if (!uri.starts_with(LV2_UNITS_PREFIX)) return {};
  const auto name = lastPartOf(uri);
  const auto* found = std::ranges::find(symbols, name, [](const auto& entry) { return entry.first; });
  return found == std::end(symbols) ? name : found->second;
}

// Its bit in a WAV file's channel mask, or 0.
std::uint32_t speakerOf(const std::string& designation) {
  static constexpr std::array<std::string_view, 11> speakers{
      "left",       "right",    "center",   "lowFrequencyEffects", "rearLeft", "rearRight", "centerLeft", "centerRight",
      "rearCenter", "sideLeft", "sideRight"};
  const auto* found = std::ranges::find(speakers, lastPartOf(designation));
  if (found == speakers.end() || !designation.starts_with(LV2_PORT_GROUPS_PREFIX)) return 0;
  return 1U << (found - speakers.begin());
}

// A plugin may renumber its ports from one version to the next, but not rename their symbols. So an id is a hash.
ParamId idFor(std::string_view key, std::set<ParamId>& taken) {
  std::uint32_t hash = 0x811c9dc5;
  for (const unsigned char byte : key) hash = (hash ^ byte) * 0x01000193;
  while (!taken.insert(ParamId{hash & INT32_MAX}).second) ++hash;
  return ParamId{hash & INT32_MAX};
}

class PortReader {
 public:
  PortReader(const World& world, const LilvPlugin* plugin, Urids& urids)
      : world_(world), plugin_(plugin), self_(lilv_plugin_get_uri(plugin)), urids_(urids) {}

  Ports read() {
    ports_.count = lilv_plugin_get_num_ports(plugin_);
    if (ports_.count != world_.objects(self_, LV2_CORE__port).size()) failDamaged("its ports' indices and symbols");
    for (std::uint32_t index = 0; index < ports_.count; ++index) readPort(index);
    ports_.buses = {arrange(inputs_, LV2_PORT_GROUPS__mainInput, "Input", ports_.signalsIn),
                    arrange(outputs_, LV2_PORT_GROUPS__mainOutput, "Output", ports_.signalsOut)};
    ports_.midiIn = choose(ports_.atomsIn, &AtomPort::takesMidi);
    ports_.midiOut = choose(ports_.atomsOut, &AtomPort::takesMidi);
    ports_.patchesIn = choose(ports_.atomsIn, &AtomPort::takesPatches);
    if (ports_.patchesIn < 0) ports_.patchesIn = choose(ports_.atomsIn, &AtomPort::isDesignated);
    if (ports_.patchesIn < 0 && !ports_.atomsIn.empty()) ports_.patchesIn = 0;
    if (ports_.patchesIn >= 0) {
      for (const Node& property : world_.objects(self_, LV2_PATCH__writable)) readProperty(property.get(), true);
    }
    for (const Node& property : world_.objects(self_, LV2_PATCH__readable)) readProperty(property.get(), false);
    return std::move(ports_);
  }

 private:
  struct Signal {
    std::uint32_t index;
    std::string name, group, groupName;
    std::uint32_t speaker;
    bool isSidechain, isCv;
    int level = -1;
  };

  std::string text(const LilvNode* subject, const char* predicate) const {
    return textOf(world_.object(subject, predicate).get());
  }
  std::optional<double> number(const LilvNode* subject, const char* predicate) const {
    return numberOf(world_.object(subject, predicate).get());
  }
  std::string nameOf(const LilvNode* subject) const {
    for (const char* predicate : {LV2_CORE__name, rdfsLabel, LV2_CORE__symbol}) {
      if (auto name = text(subject, predicate); !trim(name).empty()) return std::string(trim(name));
    }
    return subject && lilv_node_is_uri(subject) ? lastPartOf(textOf(subject)) : "";
  }
  [[noreturn]] void failDamaged(const std::string& what) const {
    fail("{}: its description is damaged, in {}. Install the plugin again", textOf(self_), what);
  }

  static int choose(const std::vector<AtomPort>& ports, bool AtomPort::* takes) {
    auto found = std::ranges::find_if(ports, [&](const AtomPort& port) { return port.*takes && port.isDesignated; });
    if (found == ports.end()) found = std::ranges::find_if(ports, takes);
    return found == ports.end() ? -1 : static_cast<int>(found - ports.begin());
  }

  std::string groupPath(const LilvNode* member) const {
    constexpr int deepest = 8;
    std::string path;
    Node group = world_.object(member, LV2_PORT_GROUPS__group);
    for (int depth = 0; group && depth < deepest; ++depth) {
      path.insert(0, nameOf(group.get()) + (path.empty() ? "" : "/"));
      group = world_.object(group.get(), LV2_PORT_GROUPS__subGroupOf);
    }
    return path;
  }

  Control controlAt(const LilvNode* node) const {
    Control control{
        .name = nameOf(node), .shortName = text(node, LV2_CORE_PREFIX "shortName"), .group = groupPath(node)};
    const auto traits = world_.objects(node, LV2_CORE__portProperty);
    control.isTrigger = contains(traits, LV2_PORT_PROPS__trigger);
    Declared& declared = control.declared = {.minimum = number(node, LV2_CORE__minimum),
                                             .maximum = number(node, LV2_CORE__maximum),
                                             .initial = number(node, LV2_CORE__default),
                                             .isToggle = contains(traits, LV2_CORE__toggled),
                                             .isInteger = contains(traits, LV2_CORE__integer),
                                             .isEnumeration = contains(traits, LV2_CORE__enumeration),
                                             .isLogarithmic = contains(traits, LV2_PORT_PROPS__logarithmic),
                                             .followsRate = contains(traits, LV2_CORE__sampleRate)};
    if (const Node unit = world_.object(node, LV2_UNITS__unit)) {
      declared.unit = standardUnit(textOf(unit.get())).value_or(text(unit.get(), LV2_UNITS__symbol));
    }
    for (const Node& point : world_.objects(node, LV2_CORE__scalePoint)) {
      const auto value = number(point.get(), LILV_NS_RDF "value");
      if (value) declared.points.push_back({*value, std::string(trim(text(point.get(), rdfsLabel)))});
    }
    std::ranges::sort(declared.points, {}, [](const auto& point) { return std::tie(point.value, point.label); });
    const auto repeated = std::ranges::unique(declared.points, {}, &Declared::Point::value);
    declared.points.erase(repeated.begin(), repeated.end());
    return control;
  }

  void readControl(const LilvNode* node, std::uint32_t index, bool isInput) {
    using Source = Control::Source;
    static constexpr std::pair<const char*, Source> driven[] = {{LV2_CORE__freeWheeling, Source::freeWheeling},
                                                                {LV2_TIME__beatsPerMinute, Source::tempo},
                                                                {LV2_TIME__speed, Source::speed},
                                                                {LV2_PARAMETERS__sampleRate, Source::rate}};
    const auto roles = world_.objects(node, LV2_CORE__designation);
    Control control = controlAt(node);
    control.port = index;
    control.symbol = ports_.symbols[index];
    control.id = idFor(control.symbol, ids_);
    control.source = isInput ? Source::user : Source::plugin;
    for (const auto& [role, source] : driven) {
      if (isInput && contains(roles, role)) control.source = source;
    }
    // Only the first: x42's compressor designates its Hold switch too.
    if (isInput && contains(roles, LV2_CORE_PREFIX "enabled") && !std::exchange(hasEnabled_, true)) {
      // Under its own name or symbol, 1 would mean the opposite of what the user expects.
      control.declared.isEnabled = true;
      control.name = "Bypass";
      control.shortName = control.symbol = "";
    }
    control.isLatency = !isInput && (contains(roles, LV2_CORE__latency) ||
                                     contains(world_.objects(node, LV2_CORE__portProperty), LV2_CORE__reportsLatency));
    if (control.isLatency) ports_.latency = index;
    ports_.controls.push_back(std::move(control));
  }

  void readSignal(const LilvNode* node, std::uint32_t index, bool isInput, bool isCv) {
    const Node group = world_.object(node, LV2_PORT_GROUPS__group);
    const bool isSidechain = contains(world_.objects(node, LV2_CORE__portProperty), LV2_CORE_PREFIX "isSideChain") ||
                             world_.object(group.get(), LV2_PORT_GROUPS__sideChainOf);
    Signal signal{index,
                  nameOf(node),
                  textOf(group.get()),
                  nameOf(group.get()),
                  speakerOf(text(node, LV2_CORE__designation)),
                  isSidechain,
                  isCv};
    if (isCv && isInput) {
      signal.level = static_cast<int>(ports_.controls.size());
      readControl(node, index, true);
    }
    (isInput ? inputs_ : outputs_).push_back(std::move(signal));
  }

  void readPort(std::uint32_t index) {
    const LilvPort* port = lilv_plugin_get_port_by_index(plugin_, index);
    const LilvNode* node = lilv_port_get_node(plugin_, port);
    const auto& symbol = ports_.symbols.emplace_back(textOf(lilv_port_get_symbol(plugin_, port)));
    const auto types = world_.objects(node, rdfType);
    const bool isInput = contains(types, LV2_CORE__InputPort);
    const bool hasDirection = isInput != contains(types, LV2_CORE__OutputPort);
    const bool isCv = contains(types, LV2_CORE__CVPort);
    if (hasDirection && contains(types, LV2_CORE__ControlPort)) return readControl(node, index, isInput);
    if (hasDirection && (isCv || contains(types, LV2_CORE__AudioPort))) return readSignal(node, index, isInput, isCv);
    if (hasDirection && contains(types, LV2_ATOM__AtomPort) &&
        contains(world_.objects(node, LV2_ATOM__bufferType), LV2_ATOM__Sequence)) {
      const auto takes = world_.objects(node, LV2_ATOM__supports);
      const double bytes =
          std::clamp(number(node, LV2_RESIZE_PORT__minimumSize).value_or(0), 0.0, 256.0 * limits::megabyte);
      return (isInput ? ports_.atomsIn : ports_.atomsOut)
          .push_back({index, static_cast<std::size_t>(bytes), contains(takes, LV2_MIDI__MidiEvent),
                      contains(takes, LV2_TIME__Position), contains(takes, LV2_PATCH__Message),
                      contains(world_.objects(node, LV2_CORE__designation), LV2_CORE__control)});
    }
    if (contains(world_.objects(node, LV2_CORE__portProperty), LV2_CORE__connectionOptional)) return;
    std::vector<std::string> kinds;
    kinds.reserve(types.size());
    for (const Node& type : types) kinds.push_back(textOf(type.get()));
    fail<Code::unsupported>(
        "{}: its port \"{}\" is of a kind that trimpot cannot connect ({}). Use another build of it", textOf(self_),
        symbol, joined(kinds));
  }

  std::string propertyUri(const LilvNode* node) const {
    const auto uri = textOf(node);
    return hasQuirk(Quirk::declaresShortUris, Clue::propertyUri, uri) ? textOf(self_) + "/ports#" + lastPartOf(uri)
                                                                      : uri;
  }

  void readProperty(const LilvNode* node, bool isWritable) {
    const auto uri = propertyUri(node);
    const LV2_URID property = urids_.of(uri);
    if (!properties_.insert(property).second) return;
    const LV2_URID type = urids_.of(text(node, LILV_NS_RDFS "range"));
    auto symbol = text(node, LV2_CORE__symbol);
    if (symbol.empty()) symbol = lastPartOf(uri);
    const auto& types = urids_.types;
    if (type == types.Path && isWritable) return ports_.files.push_back({nameOf(node), symbol, property});
    const bool isWhole = type == types.Int || type == types.Long;
    if (!isWhole && type != types.Bool && type != types.Float && type != types.Double) return;

    Control control = controlAt(node);
    control.id = idFor(uri, ids_);
    control.symbol = std::ranges::count(ports_.symbols, symbol) == 0 ? symbol : "";
    control.source = isWritable ? Control::Source::user : Control::Source::plugin;
    control.property = property;
    control.type = type;
    control.isTrigger = false;
    control.declared.isInteger |= isWhole;
    control.declared.isToggle |= type == types.Bool;
    if (const auto initial = number(world_.object(self_, LV2_STATE__state).get(), uri.c_str())) {
      control.declared.initial = initial;
    }
    ports_.controls.push_back(std::move(control));
  }

  // The main bus, the sidechains, the other groups, and then a bus for each CV port.
  std::vector<Bus> arrange(const std::vector<Signal>& signals, const char* mainPredicate, const char* mainName,
                           std::vector<SignalPort>& placed) const {
    const auto mainGroup = text(self_, mainPredicate);
    const bool hasMainGroup = !mainGroup.empty() && std::ranges::count(signals, mainGroup, &Signal::group) > 0;
    const auto rankOf = [&](const Signal& signal) {
      return signal.isCv ? 3 : signal.isSidechain ? 1 : hasMainGroup && signal.group != mainGroup ? 2 : 0;
    };
    std::vector<std::vector<Signal>> groups;
    for (const Signal& signal : signals) {
      const int rank = rankOf(signal);
      const auto found = std::ranges::find_if(groups, [&](const auto& group) {
        return rank == rankOf(group.front()) && rank != 3 && (rank == 0 || signal.group == group.front().group);
      });
      (found == groups.end() ? groups.emplace_back() : *found).push_back(signal);
    }
    std::ranges::stable_sort(groups, {}, [&](const auto& group) { return rankOf(group.front()); });

    std::vector<Bus> buses;
    for (auto& group : groups) {
      const Signal& first = group.front();
      const int rank = rankOf(first);
      const bool isNamed = !first.isCv && !first.groupName.empty() && first.group == group.back().group;
      Bus bus{isNamed     ? first.groupName
              : rank == 0 ? mainName
              : rank == 1 ? "Sidechain"
                          : first.name,
              static_cast<int>(group.size()), rank == 0};
      std::uint32_t mask = 0;
      for (const Signal& signal : group) mask |= signal.speaker;
      if (std::popcount(mask) == bus.channels) {
        std::ranges::sort(group, {}, &Signal::speaker);
        bus.mask = mask;
      }
      for (int channel = 0; const Signal& signal : group) {
        placed.push_back({signal.index, static_cast<int>(buses.size()), channel++, signal.level});
      }
      buses.push_back(std::move(bus));
    }
    return buses;
  }

  const World& world_;
  const LilvPlugin* plugin_;
  const LilvNode* self_;
  Urids& urids_;
  Ports ports_;
  std::vector<Signal> inputs_, outputs_;
  std::set<ParamId> ids_;
  std::set<LV2_URID> properties_;
  bool hasEnabled_ = false;
};

}  // namespace

PluginInfo infoOf(const World& world, const LilvPlugin* plugin, const std::string& bundle) {
  const LilvNode* self = lilv_plugin_get_uri(plugin);
  PluginInfo info{bundle, formatName, textOf(self), textOf(Node(lilv_plugin_get_name(plugin)).get()),
                  textOf(Node(lilv_plugin_get_author_name(plugin)).get())};
  if (info.name.empty()) info.name = info.id;
  if (const auto minor = numberOf(world.object(self, LV2_CORE__minorVersion).get())) {
    info.version = fmt::format("{}.{}", *minor, numberOf(world.object(self, LV2_CORE__microVersion).get()).value_or(0));
  }
  constexpr std::string_view ending = "Plugin";
  for (const Node& type : world.objects(self, rdfType)) {
    const auto uri = textOf(type.get()), name = lastPartOf(uri);
    if (!uri.starts_with(LV2_CORE_PREFIX) || !name.ends_with(ending) || name == ending) continue;
    info.category += (info.category.empty() ? "" : "|") + name.substr(0, name.size() - ending.size());
  }
  return info;
}

Ports portsOf(const World& world, const LilvPlugin* plugin, Urids& urids) {
  return PortReader(world, plugin, urids).read();
}

}  // namespace trimpot::lv2
