#include "interchange/import_summary.h"

#include <algorithm>
#include <map>

#include "base/table.h"
#include "base/text.h"
#include "interchange/json_document.h"

namespace trimpot {
namespace {

const char* statusOf(const Import::PluginFacts& facts, const PluginSpec& spec) {
  return !facts.isOn ? "bypassed" : facts.isMissing ? "missing" : spec.bypass ? "unsupported" : "ready";
}

// Each once, though a note expression has a lane for each note.
std::vector<std::string> laneNames(const std::vector<WrittenLane>& lanes) {
  std::vector<std::string> names;
  for (const WrittenLane& lane : lanes) {
    if (std::ranges::count(names, lane.parameter) == 0) names.push_back(lane.parameter);
  }
  return names;
}

std::string destinationOf(const Project& project, const Track& track) {
  return &track == &project.master() || !track.isRouted ? "" : track.to.empty() ? project.master().name : track.to;
}

// The DAW's own tracks in its order, and the master last.
std::vector<std::size_t> listedTracks(const Import& imported) {
  std::vector<std::size_t> listed;
  for (std::size_t i = 1; i < imported.tracks.size() && !imported.tracks[i].isAdded; ++i) listed.push_back(i);
  listed.push_back(0);
  return listed;
}

}  // namespace

std::string summaryText(const Import& imported) {
  const Project& project = imported.project;
  Table tracks, plugins;
  tracks.add({"#", "Track", "Clips", "Notes", "Points", "To", "Sends", "Lanes"});
  plugins.add({"Track", "#", "Plugin", "Status", "Lanes"});
  bool hasPlugins = false;
  for (const std::size_t i : listedTracks(imported)) {
    const Track& track = project.tracks[i];
    const auto [clips, notes, points] = imported.tracks[i].contents;
    std::vector<std::string> sends;
    sends.reserve(track.sends.size());
    for (const Send& send : track.sends) sends.push_back(send.to);
    tracks.add({std::to_string(i), track.name + (track.mute ? " (muted)" : ""), std::to_string(clips),
                std::to_string(notes), std::to_string(points), destinationOf(project, track), joined(sends),
                joined(laneNames(track.lanes))});
    for (std::size_t slot = 0; slot < track.chain.size(); ++slot) {
      const auto& facts = imported.tracks[i].plugins[slot];
      plugins.add({track.name, std::to_string(slot + 1), facts.name, statusOf(facts, track.chain[slot]),
                   joined(laneNames(track.chain[slot].lanes))});
      hasPlugins = true;
    }
  }
  std::string text = fmt::format("{}, from {}\n\n{}", printable(project.file), imported.application, tracks.text());
  if (hasPlugins) text += '\n' + plugins.text();
  auto obstacles = imported.obstacles;
  std::ranges::stable_sort(obstacles, {}, &Obstacle::track);
  for (const bool isHeard : {true, false}) {
    const char* heading =
        isHeard ? "\nCannot be played here:\n" : "\nCannot be played, but is muted or has nothing to play:\n";
    for (const Obstacle& obstacle : obstacles) {
      if (obstacle.isHeard == isHeard)
        text += fmt::format("{}  {}\n", std::exchange(heading, ""), printable(describeObstacle(obstacle, project)));
    }
  }
  return text;
}

std::string summaryJson(const Import& imported) {
  const Project& project = imported.project;
  Json root{{"application", imported.application}, {"tracks", Json::array()}, {"unsupported", Json::array()}};
  for (const std::size_t i : listedTracks(imported)) {
    const Track& track = project.tracks[i];
    const auto [clips, notes, points] = imported.tracks[i].contents;
    Json sends = Json::array(), plugins = Json::array();
    for (const Send& send : track.sends) sends.push_back(send.to);
    for (std::size_t slot = 0; slot < track.chain.size(); ++slot) {
      const auto& facts = imported.tracks[i].plugins[slot];
      const PluginSpec& spec = track.chain[slot];
      plugins.push_back({{"name", facts.name},
                         {"plugin", spec.plugin},
                         {"status", statusOf(facts, spec)},
                         {"lanes", laneNames(spec.lanes)}});
    }
    root["tracks"].push_back({{"name", track.name},
                              {"clips", clips},
                              {"notes", notes},
                              {"points", points},
                              {"mute", track.mute},
                              {"to", destinationOf(project, track)},
                              {"sends", sends},
                              {"lanes", laneNames(track.lanes)},
                              {"plugins", plugins}});
  }
  for (const Obstacle& obstacle : imported.obstacles) {
    root["unsupported"].push_back({{"track", project.tracks[obstacle.track].name},
                                   {"place", obstacle.place},
                                   {"what", obstacle.what},
                                   {"heard", obstacle.isHeard}});
  }
  return root.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace trimpot
