#include <algorithm>
#include <cmath>
#include <set>

#include "base/fail.h"
#include "base/quantity.h"
#include "interchange/dawproject/names.h"
#include "interchange/dawproject/writer.h"
#include "io/input_file.h"

namespace trimpot::dawproject {
namespace {

bool isNoteLane(const WrittenLane& lane) {
  return std::ranges::any_of(expressionNames, [&](const ExpressionName& each) {
    return lane.parameter == fmt::format("expression:{}", each.ours);
  });
}

bool isBare(const WrittenLane& lane, std::string_view prefix) {
  const auto isPlain = [&](const WrittenPoint& point) {
    return point.time.unit == Time::Unit::seconds && (point.shape == Shape::linear || point.shape == Shape::step) &&
           point.value.starts_with(prefix) && parseNumber(point.value.substr(prefix.size()));
  };
  return !lane.points.empty() && std::ranges::all_of(lane.points, isPlain) &&
         std::ranges::is_sorted(lane.points, {}, [](const WrittenPoint& point) { return point.time.amount; });
}

// Each controller has a lane of its own, so the order among them at one moment is lost.
bool setsParametersAtOnce(std::span<const MidiMessage> messages) {
  constexpr int dataEntry = 6;
  std::set<std::pair<double, int>> seen;
  return std::ranges::any_of(messages, [&](const MidiMessage& message) {
    return message.kind() == MidiMessage::controller && message.bytes[1] == dataEntry &&
           !seen.emplace(message.seconds, message.channel()).second;
  });
}

bool isOfOurMixer(const WrittenLane& lane) {
  return lane.parameter.starts_with("mix:") || lane.parameter.starts_with("feed:");
}

void addObstaclesOfPlugin(const PluginSpec& spec, const std::function<void(std::string)>& lacks) {
  const auto name = quote(
      spec.initial.preset && !spec.initial.preset->pluginName.empty() ? spec.initial.preset->pluginName : spec.plugin);
  if (!elementFor(spec.plugin)) return lacks(fmt::format("the plugin {}, for which the format has no element", name));
  const auto lacksIf = [&](bool holds, const char* what) {
    if (holds) lacks(fmt::format("{} of {}", what, name));
  };
  lacksIf(!spec.sidechain.empty(), "the sidechain");
  lacksIf(spec.mix != 1, "the mix");
  lacksIf(!spec.mpeMaps.empty(), "the MPE map");
  lacksIf(spec.eachChannel || spec.channels > 0, "the choice of channels");
  lacksIf(std::ranges::any_of(spec.buses, [](const BusRoute& bus) { return bus.file.empty(); }), "the extra outputs");
  lacksIf(!std::ranges::all_of(spec.lanes, isWritable),
          "the lanes of modulation, of single voices or of its own expressions");
}

}  // namespace

const PluginElement* elementFor(std::string_view plugin) {
  const auto* found = std::ranges::find(pluginElements, plugin.substr(0, plugin.find(':')), &PluginElement::format);
  return found == pluginElements.end() || plugin.find(':') == std::string_view::npos ? nullptr : found;
}

bool isWritable(const WrittenLane& lane) {
  return lane.mode == WrittenLane::Mode::value &&
         (isNoteLane(lane) || (lane.parameter.starts_with("id:") && lane.voice.isGlobal()));
}

bool isPortable(const PluginSpec& plugin) {
  const PluginElement* kind = elementFor(plugin.plugin);
  const auto& [preset, presetName, program, settings, folder] = plugin.initial;
  if (!kind || !preset || plugin.plugin != preset->format + ':' + preset->pluginId || !program.empty() ||
      !settings.empty())
    return false;
  std::set<std::pair<std::string, Voice>> targets;
  return std::ranges::all_of(plugin.lanes, [&](const WrittenLane& lane) {
    if (!isWritable(lane) || !targets.emplace(lane.parameter, lane.voice).second) return false;
    if (isNoteLane(lane)) return isBare(lane, "plain:");
    return (isBare(lane, "norm:") || (kind->hasPlainValues && isBare(lane, "plain:"))) &&
           lane.points.front().time.amount == 0;
  });
}

std::vector<Obstacle> obstaclesToWriting(const Project& project) {
  std::vector<Obstacle> obstacles;
  for (std::size_t i = 0; i < project.tracks.size(); ++i) {
    const Track& track = project.tracks[i];
    const auto lacksIf = [&](bool holds, const char* what, const char* instead = "") {
      if (holds) obstacles.push_back({.track = i, .input = i, .what = what, .instead = instead});
    };
    const auto isCurved = [](const Clip& clip) {
      return (clip.fadeIn.amount > 0 && clip.fadeInShape != FadeShape::linear) ||
             (clip.fadeOut.amount > 0 && clip.fadeOutShape != FadeShape::linear);
    };
    const auto isSysex = [](const MidiMessage& message) { return message.kind() == MidiMessage::system; };
    lacksIf(std::ranges::any_of(track.clips, isCurved), "the shapes of fades", "they become straight");
    lacksIf(std::ranges::any_of(track.midi.messages, isSysex), "system exclusive messages");
    lacksIf(setsParametersAtOnce(track.midi.messages), "several RPNs at one moment", "their order is lost");
    lacksIf(std::ranges::any_of(track.clips, &Clip::reverses), "the reversal of clips", "they play forwards");
    lacksIf(!track.matrix.empty() ||
                std::ranges::any_of(track.clips, [](const Clip& clip) { return !clip.matrix.empty(); }),
            "a matrix of channels");
    lacksIf(std::ranges::any_of(track.lanes, isOfOurMixer), "the lanes of a plugin's mix or bypass");
    lacksIf(track.mpeZone.has_value(), "the MPE zone");
    if (!track.midiFrom.empty()) obstacles.push_back({.track = i, .what = "the MIDI from another track"});
    for (std::size_t slot = 0; slot < track.chain.size(); ++slot) {
      const PluginSpec& spec = track.chain[slot];
      addObstaclesOfPlugin(spec, [&](std::string what) {
        if (!spec.bypass) obstacles.push_back({i, i, slot, spec.place, std::move(what)});
      });
    }
  }
  if (!project.passes.empty()) obstacles.push_back({.input = 0, .what = "the passes of the transport"});
  if (project.sidechain.exists()) obstacles.push_back({.input = 0, .what = "the sidechain's file"});
  const auto rampsOver = [&](bool beats) {
    return std::ranges::any_of(project.tempo, [&](const TempoPoint& point) {
      return point.ramps && (point.time.unit == Time::Unit::beats) == beats;
    });
  };
  if (rampsOver(true) && rampsOver(false))
    obstacles.push_back(
        {.input = 0, .what = "ramps of tempo over both beats and seconds", .instead = "all run over seconds"});
  return obstacles;
}

}  // namespace trimpot::dawproject
