#include "io/midi/track_choice.h"

#include <algorithm>
#include <utility>

#include "base/fail.h"
#include "base/text.h"

namespace trimpot::smf {
namespace {

std::string playableTracks(const Tracks& tracks) {
  constexpr int mostListed = 32;
  std::string text;
  int count = 0;
  for (std::size_t i = 0; i < tracks.list.size(); ++i) {
    const Track& track = tracks.list[i];
    if (track.first == track.end || ++count > mostListed) continue;
    text += fmt::format("{}{}{}", text.empty() ? "" : ", ", i + 1, track.name.empty() ? "" : " \"" + track.name + '"');
  }
  if (count > mostListed) text += fmt::format(" and {} more", count - mostListed);
  return count == 0 ? "No track has anything to play" : "Give the name or the number of one of these: " + text;
}

// A name wins over a number, and may belong to several tracks.
std::vector<std::size_t> tracksCalled(const Tracks& tracks, const std::string& name) {
  const std::string wanted = fold(name);
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < tracks.list.size() && !wanted.empty(); ++i) {
    if (fold(tracks.list[i].name) == wanted) found.push_back(i);
  }
  for (std::size_t i = 0; i < tracks.list.size() && found.empty(); ++i) {
    if (std::to_string(i + 1) == wanted) found.push_back(i);
  }
  return found;
}

}  // namespace

void chooseTracks(Tracks& tracks, std::span<const std::string> names) {
  if (names.empty()) return;
  std::set<std::size_t> chosen;
  const auto isEmpty = [&](std::size_t index) { return tracks.list[index].first == tracks.list[index].end; };
  for (const auto& name : names) {
    const auto found = tracksCalled(tracks, name);
    if (found.empty()) {
      fail<Code::unknownName>("{}: there is no track \"{}\". {}", option("midi_track"), printable(name),
                              playableTracks(tracks));
    }
    chosen.insert(found.begin(), found.end());
  }
  if (std::ranges::all_of(chosen, isEmpty)) {
    fail("{}: track \"{}\" has nothing to play. {}", option("midi_track"), printable(names.front()),
         playableTracks(tracks));
  }

  auto messages = std::exchange(tracks.messages, {});
  auto list = std::exchange(tracks.list, {});
  for (const std::size_t index : chosen) {
    Track& track = tracks.list.emplace_back(std::move(list[index]));
    const std::size_t first = std::exchange(track.first, tracks.messages.size());
    for (std::size_t i = first; i < track.end; ++i) tracks.messages.push_back(std::move(messages[i]));
    track.end = tracks.messages.size();
  }
}

int channelOnSeveralPorts(const Tracks& tracks, std::span<const int> channels) {
  std::map<std::string_view, unsigned> ports;
  for (const Track& track : tracks.list) {
    for (const auto& [port, used] : track.channelsOfPort) ports[port] |= used;
  }
  for (int channel = 1; channel <= 16; ++channel) {
    const auto users = std::ranges::count_if(ports, [&](const auto& port) { return port.second >> (channel - 1) & 1; });
    if (users > 1 && (channels.empty() || std::ranges::count(channels, channel) > 0)) return channel;
  }
  return 0;
}

}  // namespace trimpot::smf
