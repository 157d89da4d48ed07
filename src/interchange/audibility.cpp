#include "interchange/audibility.h"

#include <algorithm>

#include "project/routing.h"

namespace trimpot {
namespace {

bool mayMove(const Track& track, const std::string& control) {
  return !track.automationFiles.empty() || std::ranges::count(track.lanes, control, &WrittenLane::parameter) > 0;
}

bool passesFader(const Track& track) {
  return (!track.mute || mayMove(track, "mute")) && (track.gain != 0 || mayMove(track, "gain"));
}

// For each track, those that get anything of it.
std::vector<std::vector<std::size_t>> listenersIn(const Import& imported, const Routing& routing) {
  const auto& tracks = imported.project.tracks;
  std::vector<std::vector<std::size_t>> listeners(tracks.size());
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const Track& track = tracks[i];
    if (i > 0 && track.isRouted && passesFader(track)) listeners[i].push_back(routing.find(track.to));
    for (const Send& send : track.sends) {
      if ((send.isPre || passesFader(track)) && (send.gain != 0 || mayMove(track, "send:" + send.to)))
        listeners[i].push_back(routing.find(send.to));
    }
    for (const std::string& source : track.midiFrom) listeners[routing.find(source)].push_back(i);
    for (std::size_t slot = 0; slot < track.chain.size(); ++slot) {
      if (!imported.tracks[i].plugins[slot].isOn) continue;
      const PluginSpec& spec = track.chain[slot];
      if (!spec.sidechain.empty()) listeners[routing.find(spec.sidechain)].push_back(i);
      for (const BusRoute& bus : spec.buses) {
        if (bus.file.empty()) listeners[i].push_back(routing.find(bus.track));
      }
    }
  }
  return listeners;
}

}  // namespace

void markHeard(Import& imported, bool hasStems) {
  const auto& tracks = imported.project.tracks;
  const Routing routing(imported.project);
  const auto listeners = listenersIn(imported, routing);
  std::vector<bool> sounds(tracks.size()), isHeard(tracks.size());
  for (const Obstacle& obstacle : imported.obstacles)
    sounds[obstacle.track] = sounds[obstacle.track] || !obstacle.input;
  for (const std::size_t i : routing.order()) {
    const bool hasPlugin = std::ranges::any_of(imported.tracks[i].plugins, &Import::PluginFacts::isOn);
    // A plain chain is given its input later.
    sounds[i] = sounds[i] || tracks[i].hasAudio() || ((tracks[i].hasMidi() || routing.givesMidi(i)) && hasPlugin) ||
                imported.project.isChain();
    for (const std::size_t listener : listeners[i]) sounds[listener] = sounds[listener] || sounds[i];
  }
  for (const std::size_t i : std::vector(routing.order().rbegin(), routing.order().rend())) {
    const bool isWritten = i == 0 || !tracks[i].output.empty() || (hasStems && !imported.tracks[i].isAdded);
    isHeard[i] = (isWritten && passesFader(tracks[i])) ||
                 std::ranges::any_of(listeners[i], [&](std::size_t listener) { return isHeard[listener]; });
  }
  for (Obstacle& obstacle : imported.obstacles)
    obstacle.isHeard = isHeard[obstacle.track] && (!obstacle.input || sounds[*obstacle.input]);
}

}  // namespace trimpot
