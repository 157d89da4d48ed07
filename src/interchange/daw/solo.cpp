#include "interchange/daw/solo.h"

#include <algorithm>

namespace trimpot::daw {
namespace {

using Neighbours = std::vector<std::vector<std::size_t>>;

std::vector<bool> spread(std::vector<bool> marked, const Neighbours& neighbours) {
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < marked.size(); ++i) {
    if (marked[i]) open.push_back(i);
  }
  while (!open.empty()) {
    const std::size_t from = open.back();
    open.pop_back();
    for (const std::size_t next : neighbours[from]) {
      if (!marked[next]) open.push_back(next);
      marked[next] = true;
    }
  }
  return marked;
}

}  // namespace

void applySolos(Song& song) {
  auto& channels = song.channels;
  const std::size_t count = channels.size();
  if (std::none_of(channels.begin() + 1, channels.end(), [](const Channel& each) { return each.isSolo; })) return;
  Neighbours children(count), sources(count), targets(count), parents(count);
  std::vector<bool> soloed(count), inPlace(count);
  for (std::size_t i = 1; i < count; ++i) {
    soloed[i] = channels[i].isSolo;
    inPlace[i] = soloed[i] && !channels[i].soloCutsSends;
    if (const auto to = channels[i].to) {
      children[*to].push_back(i);
      sources[*to].push_back(i);
      targets[i].push_back(*to);
      parents[i].push_back(*to);
    }
    for (const Route& send : channels[i].sends) {
      if (send.gain.is(0)) continue;
      sources[send.to].push_back(i);
      if (!send.feedsSidechain) targets[i].push_back(send.to);
    }
  }
  soloed = spread(soloed, children);
  auto feeds = soloed;
  inPlace = spread(inPlace, children);
  for (std::size_t i = 1; i < count; ++i) {
    if (channels[i].playsSolo) soloed[i] = inPlace[i] = true;
  }
  auto carries = spread(soloed, parents);
  inPlace = spread(inPlace, targets);
  for (std::size_t i = 0; i < count; ++i) carries[i] = carries[i] || inPlace[i];
  feeds = spread(feeds, sources);

  auto keys = feeds;  // Those that are needed whole: for a soloed channel, or for a sidechain that is heard.
  const auto isKey = [&](const Route& send) { return send.feedsSidechain && carries[send.to]; };
  for (std::size_t i = 1; i < count; ++i) keys[i] = keys[i] || std::ranges::any_of(channels[i].sends, isKey);
  keys = spread(keys, sources);

  for (std::size_t i = 1; i < count; ++i) {
    Channel& channel = channels[i];
    if (!carries[i] && !keys[i]) {
      channel.open = Polyline(0);
    } else if (!carries[i]) {
      std::erase_if(channel.sends, [&](const Route& send) { return !keys[send.to] && !isKey(send); });
      if (channel.to && !keys[*channel.to]) channel.to.reset();
    } else if (!soloed[i] && !keys[i]) {
      channel.clips.clear();
      channel.midi.clear();
      channel.midiFrom.clear();
      channel.expressions.clear();
      std::erase_if(song.obstacles, [&](const Obstacle& each) { return each.track == i && !each.input; });
    }
  }
}

}  // namespace trimpot::daw
