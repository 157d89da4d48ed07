// A DAWproject's tempo, mixer and devices.
#include "interchange/dawproject/reader.h"

#include <algorithm>
#include <cmath>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "formats/preset_file.h"
#include "interchange/dawproject/context.h"
#include "interchange/dawproject/names.h"
#include "io/input_file.h"
#include "platform/filesystem.h"
#include "plugin/format.h"

namespace trimpot::dawproject {
namespace {

class StructureReader {
 public:
  StructureReader(std::string_view xml, const std::string& file, ZipReader* archive)
      : context_{XmlDocument(xml, file + "/project.xml"), daw::Song(file)}, song_(context_.song), archive_(archive) {}

  Import read() {
    const Node root = context_.current = context_.document.root();
    withPlace([&] { return placeOf(context_.current); }, [&] { readAll(root); });
    return importOf(std::move(song_));
  }

 private:
  // A parameter's value over time, in one unit.
  struct Control {
    Polyline line;
    std::string_view unit;
    double low, high;
    bool isAutomated = false;
  };

  std::string placeOf(Node node) const { return context_.document.placeOf(node); }

  void readAll(Node root) {
    if (!isNamed(root, "Project")) fail("this is no DAWproject, whose XML is a <Project>. Export it from the DAW");
    if (context_.number(root, "version") >= 2)
      fail<Code::unsupported>("this trimpot reads version 1 of DAWproject. Use a newer trimpot");
    const Node application = root.child("Application"), arrangement = root.child("Arrangement");
    song_.application = printable(fmt::format("{} {}", textOf(application, "name"), textOf(application, "version")));
    root.find_node([&](Node node) {
      if (const auto id = textOf(node, "id"); !id.empty()) context_.elements.try_emplace(id, node);
      if (const auto id = textOf(node, "destination"); !id.empty()) outputsInto_[id] += isNamed(node, "Channel");
      context_.checkWords(node);
      return false;
    });
    readTempo(root.child("Transport"), arrangement);
    nodes_[0] = findMix(root.child("Structure"));
    addChannels(root.child("Structure"), 0, 0);
    readArrangement(context_, arrangement.child("Lanes"));
    for (std::size_t i = 0; i < nodes_.size(); ++i) readChannel(i, context_.current = nodes_[i]);
    for (const auto& [id, automation] : context_.automation) {
      if (automation.isUsed) continue;
      const auto target = context_.elements.find(id);
      if (target == context_.elements.end()) {
        song_.lacksEffect(0, placeOf(automation.source), "a lane for a parameter that the file does not declare");
      } else if (!isReadElsewhere(target->second)) {
        song_.lacksEffect(0, placeOf(automation.source),
                          fmt::format("a lane for <{}>", printable(target->second.name())));
      }
    }
    for (std::size_t i = 1; i < nodes_.size(); ++i) findSentNotes(song_.channels[i]);
  }

  // The tempo, or a part of a DAW's own device, which is an obstacle as a whole.
  static bool isReadElsewhere(Node node) {
    while (node && !isNamed(node, "Transport") && !isNamed(node, "Devices")) node = node.parent();
    return !node.empty();
  }

  // The format does not say whether notes follow a channel's output.
  void findSentNotes(const daw::Channel& channel) {
    if (channel.midi.empty() || channel.hasInstrument() || channel.open.is(0)) return;
    if (channel.to && song_.channels[*channel.to].hasInstrument())
      song_.lacksSource(*channel.to, channel.place, fmt::format("the notes of the track {}", quote(channel.name)));
  }

  // Some exporters put the tempo among the tracks' lanes.
  static std::pair<Node, Time::Unit> findLane(Node arrangement, const char* element, Node parameter) {
    const auto id = textOf(parameter, "id");
    const auto hasPoints = [](Node node) {
      return !node.find_child([](Node each) { return each.attribute("time"); }).empty();
    };
    Node lane = arrangement.child(element);
    if (!hasPoints(lane) && !id.empty()) {
      lane = arrangement.find_node(
          [&](Node node) { return textOf(node.child("Target"), "parameter") == id && hasPoints(node); });
    }
    Node scope = lane;
    while (scope && !scope.attribute("timeUnit")) scope = scope.parent();
    return {lane, textOf(scope, "timeUnit") == "seconds" ? Time::Unit::seconds : Time::Unit::beats};
  }

  void readTempo(Node transport, Node arrangement) {
    Project& project = song_.project;
    const auto [tempos, tempoUnit] = findLane(arrangement, "TempoAutomation", transport.child("Tempo"));
    bool ramps = false;
    for (const auto& [time, point] : pointsOf(context_, tempos)) {
      const double bpm = context_.number(point, "value");
      if (project.tempo.empty() && time > 0) project.tempo.push_back({{0, tempoUnit}, bpm});
      project.tempo.push_back(
          {{std::max(time, 0.0), tempoUnit}, bpm, std::exchange(ramps, textOf(point, "interpolation") == "linear")});
    }
    if (project.tempo.empty()) project.tempo.push_back({{}, context_.number(transport.child("Tempo"), "value", 120)});

    const auto [signatures, unit] = findLane(arrangement, "TimeSignatureAutomation", transport.child("TimeSignature"));
    auto points = pointsOf(context_, signatures);
    if (points.empty() || points.front().first > 0)
      points.insert(points.begin(), {0, transport.child("TimeSignature")});
    for (const auto& [time, point] : points) {
      project.signatures.push_back({{std::max(time, 0.0), unit},
                                    context_.whole(point, "numerator", 1, 255, 4),
                                    context_.whole(point, "denominator", 1, 128, 4)});
    }
    song_.fixTempo();
  }

  static Node channelOf(Node node) { return isNamed(node, "Track") ? node.child("Channel") : node; }
  bool isOutput(Node channel) const {
    return textOf(channel, "role") == "master" && !context_.elements.contains(textOf(channel, "destination"));
  }

  // Groups, inputs and cue buses may be called masters too. The mix is the one that most channels go to.
  Node findMix(Node structure) const {
    Node mix;
    std::pair<bool, int> best{false, -1};
    for (const Node node : structure) {
      const auto reached = outputsInto_.find(textOf(channelOf(node), "id"));
      const std::pair rank(!node.child("Track"), reached == outputsInto_.end() ? 0 : reached->second);
      if (isOutput(channelOf(node)) && rank > best) std::tie(mix, best) = std::pair(channelOf(node), rank);
    }
    return mix;
  }

  void addChannels(Node parent, std::size_t folder, int depth) {
    if (depth > limits::projectDepth) fail("folders may lie {} deep. Flatten them", limits::projectDepth);
    for (const Node node : parent) {
      const bool isTrack = isNamed(node, "Track");
      if (!isTrack && !(depth == 0 && isNamed(node, "Channel"))) continue;
      context_.current = node;
      const Node channel = channelOf(node);
      const bool isMaster = channel && channel == nodes_[0];
      const auto name = node.attribute("name") ? textOf(node, "name") : textOf(channel, "name");
      const std::size_t index = isMaster ? 0 : song_.addChannel(std::string(name), {});
      nodes_.resize(song_.channels.size());
      nodes_[index] = channel;
      song_.channels[index].place = placeOf(node);
      song_.channels[index].to = folder;
      if (!isMaster && !isTrack && isOutput(channel) && outputsInto_.contains(textOf(channel, "id")))
        song_.channels[index].to.reset();
      // A folder with no channel may have its bus as its first track.
      if (depth > 0 && !parent.child("Channel") && node == parent.child("Track") && textOf(channel, "role") == "master")
        folder = index;
      if (!node.attribute("loaded").as_bool(true)) song_.channels[index].open = Polyline(0);
      for (const Node named : {node, channel}) {
        if (named.attribute("id")) context_.channels.try_emplace(textOf(named, "id"), index);
      }
      if (isTrack) addChannels(node, index, depth + 1);
    }
  }

  Control controlOf(std::size_t channel, Node parameter, double otherwise, double low = 0, double high = 1) {
    Control control{Polyline(context_.number(parameter, "value", otherwise)),
                    parameter.attribute("value") ? textOf(parameter, "unit") : "",
                    context_.number(parameter, "min", low), context_.number(parameter, "max", high)};
    const auto found =
        parameter.attribute("id") ? context_.automation.find(textOf(parameter, "id")) : context_.automation.end();
    if (found == context_.automation.end()) return control;
    Automation& automation = found->second;
    if (!std::exchange(automation.isUsed, true)) song_.channels[channel].contents.points += automation.points;
    if (!automation.line && automation.pieces.empty()) return control;
    const auto own = textOf(parameter, "unit"), unit = automation.unit.empty() ? own : automation.unit;
    if (!automation.line && unit != own) {
      song_.lacksEffect(channel, placeOf(automation.source), "a clip's lane in another unit than its parameter's");
      return control;
    }
    control.line = automation.line.value_or(control.line).overlaid(std::move(automation.pieces));
    control.unit = unit;
    control.isAutomated = true;
    return control;
  }

  Polyline gainOf(std::size_t channel, Node volume) {
    const auto [line, unit, low, high, isAutomated] = controlOf(channel, volume, 1, 0, 2);
    if (unit == "decibel") {
      constexpr double silence = -200, loudest = 120;
      const auto bounded = line.mapped([&](double level) { return std::clamp(level, silence, loudest); });
      return bounded.combined(Polyline(),
                              [&](double level, double) { return level <= silence ? 0 : std::pow(10, level / 20); });
    }
    if (unit.empty() ? line.front() < 0 : unit != "linear" && unit != "percent" && unit != "normalized") {
      context_.current = volume;
      fail("a volume of {} cannot be in the unit {}. Write \"linear\" or \"decibel\"", formatNumber(line.front()),
           quote(unit));
    }
    if (unit == "normalized")
      song_.lacksEffect(channel, placeOf(volume), "a volume in the DAW's own fader travel", "it is taken as a gain");
    return unit == "percent" ? line * Polyline(0.01) : line;
  }

  Polyline panOf(std::size_t channel, Node pan) {
    const bool hasRange = pan.attribute("value") && textOf(pan, "unit") != "normalized";
    const double side = hasRange && textOf(pan, "unit") == "percent" ? 100 : 1;
    const Control control = controlOf(channel, pan, 0.5, hasRange ? -side : 0, side);
    // A lane that is normalised runs from 0 to 1, unless its parameter is too and has a range of its own.
    const bool usesRange = !control.unit.empty() && control.high > control.low &&
                           (control.unit != "normalized" || textOf(pan, "unit") == "normalized");
    const Polyline line = control.line.mapped([&](double value) {
      return 2 * (usesRange ? (value - control.low) / (control.high - control.low) : value) - 1;
    });
    if (std::ranges::any_of(line.vertices(), [](const Polyline::Vertex& each) { return std::abs(each.value) > 1.01; }))
      song_.lacksEffect(channel, placeOf(pan), "a pan outside its range", "it stops at the side");
    return line;
  }

  std::optional<std::size_t> destinationOf(Node node) const {
    const auto found = context_.channels.find(textOf(node, "destination"));
    return found == context_.channels.end() ? std::nullopt : std::optional(found->second);
  }

  void readChannel(std::size_t index, Node node) {
    daw::Channel& channel = song_.channels[index];
    const auto destination = destinationOf(node);
    if (destination && *destination != index) channel.to = destination;
    if (!destination && node.attribute("destination"))
      song_.lacksEffect(index, placeOf(node), "an output that the file does not declare",
                        "it goes to its folder or the master");
    channel.isSolo = node.attribute("solo").as_bool();
    channel.gain = gainOf(index, node.child("Volume"));
    channel.pan = panOf(index, node.child("Pan"));
    channel.open =
        channel.open * controlOf(index, node.child("Mute"), 0).line.mapped([](double mute) { return 1 - mute; });
    channel.isMono = node.attribute("audioChannels").as_int() == 1;
    if (node.attribute("audioChannels").as_int() > 2)
      song_.lacksEffect(index, placeOf(node), "a channel that is wider than stereo", "it is stereo");
    if (textOf(node, "role") == "vca" && !(channel.gain.is(1) && channel.open.is(1)))
      song_.lacksEffect(0, placeOf(node), fmt::format("the VCA {}", quote(channel.name)));
    for (const Node send : node.child("Sends").children("Send")) readSend(index, send);
    for (const Node device : node.child("Devices")) {
      if (device.type() == pugi::node_element) readDevice(index, context_.current = device);
    }
  }

  void readSend(std::size_t index, Node send) {
    const Polyline gain = gainOf(index, send.child("Volume")) * controlOf(index, send.child("Enable"), 1).line;
    const Polyline pan = panOf(index, send.child("Pan"));
    const auto to = destinationOf(send);
    if (gain.is(0)) return;
    if (!to || *to == index || index == 0)
      return song_.lacksEffect(index, placeOf(send),
                               to ? "a send that feeds back" : "a send to a channel that the file does not declare");
    using Tap = daw::Route::Tap;
    song_.channels[index].sends.push_back(
        {*to, textOf(send, "type") == "pre" ? Tap::preFader : Tap::postFader, gain, pan});
  }

  void readDevice(std::size_t index, Node node) {
    auto& devices = song_.channels[index].devices;
    const std::size_t slot = devices.size();
    if (slot >= limits::chainPlugins) fail("a chain holds up to {} plugins. Split it", limits::chainPlugins);
    daw::Device& device = devices.emplace_back();
    device.name = printable(textOf(node, node.attribute("deviceName") ? "deviceName" : "name"));
    if (trim(device.name).empty()) device.name = node.name();
    device.spec.plugin = device.name;
    device.spec.place = placeOf(node);
    device.isInstrument = textOf(node, "deviceRole") == "instrument";
    const Polyline enabled = controlOf(index, node.child("Enabled"), 1).line;
    device.isOn = node.attribute("loaded").as_bool(true) && !enabled.is(0);
    device.spec.bypass = !device.isOn;

    const auto* kind = std::ranges::find(pluginElements, std::string_view(node.name()), &PluginElement::element);
    const bool isHosted = kind != pluginElements.end();
    if (isHosted) {
      identify(index, slot, node, *kind);
    } else if (textOf(node, "deviceRole") == "analyzer") {
      device.spec.bypass = true;
    } else {
      const char* what = isNamed(node, "Vst2Plugin") ? "VST2 plugin"
                         : isNamed(node, "AuPlugin") ? "Audio Unit"
                                                     : "DAW's own device";
      song_.lacksDevice(index, slot, fmt::format("the {} {}", what, quote(device.name)));
    }
    if (!enabled.isConstant())
      song_.lacksInDevice(index, slot, fmt::format("the lane that switches {} on and off", quote(device.name)));
    for (const Node parameter : node.child("Parameters"))
      readParameter(index, slot, parameter, isHosted && kind->hasPlainValues);
  }

  void identify(std::size_t index, std::size_t slot, Node node, const PluginElement& kind) {
    daw::Device& device = song_.channels[index].devices[slot];
    std::string id = printable(textOf(node, "deviceID"));
    if (kind.hasUuid) {
      std::erase_if(id, [](char c) { return c == '-' || c == '{' || c == '}'; });
      std::ranges::transform(id, id.begin(), [](unsigned char c) { return std::toupper(c); });
    }
    auto& preset = device.spec.initial.preset;
    try {
      if (const Node state = node.child("State")) preset = stateOf(state, kind, id);
    } catch (const InputError&) {
      song_.lacksDevice(index, slot,
                        fmt::format("the plugin {}, whose state is missing or damaged", quote(device.name)));
    }
    if (stateBytes_ > limits::presetBytes)
      fail("the plugins' states may come to {} MB. Export less", limits::presetBytes / limits::megabyte);
    if (preset && preset->pluginName.empty()) preset->pluginName = device.name;
    if (preset && !preset->pluginId.empty()) id = preset->pluginId;
    if (id.empty())
      return song_.lacksDevice(index, slot, fmt::format("the plugin {}, which has no id", quote(device.name)));
    device.spec.plugin = fmt::format("{}:{}", kind.format, id);
  }

  Preset stateOf(Node state, const PluginElement& kind, const std::string& id) {
    const bool isExternal = state.attribute("external").as_bool();
    const auto path = context_.pathOf(state);
    std::error_code error;
    if (isExternal ? !fs::is_regular_file(path, error) : !archive_) fail("there is no such file");
    auto bytes = isExternal ? readWholeFile(path, limits::presetBytes, "a preset")
                            : archive_->read(state.attribute("path").value(), limits::presetBytes);
    stateBytes_ += bytes.size();
    // ProjectConverter writes a CLAP's state with no header.
    if (!isExternal && !kind.hasUuid && !formatNamed(kind.format).parsePreset(bytes))
      return {std::string(kind.format), id, {}, {std::move(bytes)}};
    Preset preset = parsePreset(bytes, path);
    if (preset.format != kind.format) fail("it is of another format");
    return preset;
  }

  void readParameter(std::size_t index, std::size_t slot, Node parameter, bool hasPlainValues) {
    daw::Device& device = song_.channels[index].devices[slot];
    const bool isEnum = isNamed(parameter, "EnumParameter");
    const Control control = controlOf(index, parameter, 0, 0, isEnum ? context_.number(parameter, "count") - 1 : 1);
    // A state holds the values, so only without one do they count.
    if (!control.isAutomated && (device.spec.initial.preset || !parameter.attribute("value"))) return;
    const std::string name = parameter.attribute("parameterID")
                                 ? fmt::format("id:{}", static_cast<std::uint32_t>(static_cast<std::int64_t>(
                                                            context_.number(parameter, "parameterID"))))
                                 : printable(textOf(parameter, "name"));
    if (trim(name).empty())
      return song_.lacksInDevice(index, slot, fmt::format("a parameter of {} that has no id", quote(device.name)));

    constexpr std::array<std::pair<std::string_view, const char*>, 6> units{
        {{"decibel", " dB"}, {"hertz", " Hz"}, {"seconds", " s"}, {"percent", "%"}, {"semitones", ""}, {"bpm", ""}}};
    const auto* shown = std::ranges::find(units, control.unit, &decltype(units)::value_type::first);
    const bool isStepped = isEnum || isNamed(parameter, "BoolParameter");
    // Without a range, a value beyond 0 to 1 can only be the plugin's own.
    const auto isBeyond = [](const Polyline::Vertex& vertex) { return vertex.value < 0 || vertex.value > 1; };
    const bool lacksRange = !parameter.attribute("max") && (isNamed(parameter, "IntegerParameter") ||
                                                            std::ranges::any_of(control.line.vertices(), isBeyond));
    const bool isPlain = !isStepped && (hasPlainValues || lacksRange);
    const auto textFor = [&](double value) {
      if (shown != units.end()) return (value <= -1e12 ? "-inf" : formatNumber(value)) + shown->second;
      if (control.unit != "normalized" && isPlain) return "plain:" + formatNumber(value);
      if (control.unit != "normalized")
        value = control.high > control.low ? (value - control.low) / (control.high - control.low) : 0;
      return "norm:" + formatNumber(std::clamp(value, 0.0, 1.0));
    };
    if (!control.isAutomated) return device.spec.initial.settings.push_back({name, textFor(control.line.front())});
    auto points = control.line.points(textFor);
    for (std::size_t i = 1; i < points.size() && shown != units.end(); ++i) {
      const bool isFinite = !points[i].value.starts_with("-inf") && !points[i - 1].value.starts_with("-inf");
      if (points[i].shape == Shape::linear && isFinite) points[i].shape = Shape::even;
    }
    device.spec.lanes.push_back({.parameter = name, .points = std::move(points)});
  }

  Context context_;
  daw::Song& song_;
  ZipReader* archive_;
  std::vector<Node> nodes_{1};                             // Each channel's element, which a folder may lack.
  std::unordered_map<std::string_view, int> outputsInto_;  // By id. One that only sends reach has 0.
  std::size_t stateBytes_ = 0;
};

}  // namespace

Import parseProject(std::string_view xml, const std::string& file, ZipReader* archive) {
  std::size_t tracks = 0;
  for (auto at = xml.find("<Track"); at != std::string_view::npos; at = xml.find("<Track", at + 1)) {
    if (++tracks > limits::tracks + 1) fail("{}: a project holds up to {} tracks. Export fewer", file, limits::tracks);
  }
  return StructureReader(xml, file, archive).read();
}

}  // namespace trimpot::dawproject
