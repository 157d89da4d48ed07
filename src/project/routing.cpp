#include "project/routing.h"

#include <algorithm>
#include <queue>

#include "base/fail.h"
#include "base/table.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot {

Routing::Routing(const Project& project) : uses_(project.tracks.size()) {
  for (const Track& track : project.tracks) {
    if (indices_.try_emplace(track.name, indices_.size()).second) continue;
    withPlace([&] { return project.placeOf(track); },
              [&] {
                fail("{} has this name too. Give each track its own",
                     track.name == project.master().name ? "the master" : "another track");
              });
  }
  for (std::size_t i = 0; i < uses_.size(); ++i) connect(project, i);
  sort(project);
}

std::size_t Routing::find(const std::string& name) const {
  if (name.empty()) return 0;
  if (const auto found = indices_.find(name); found != indices_.end()) return found->second;
  std::vector<std::string> names(indices_.size());
  for (const auto& [known, index] : indices_) names[index] = known;
  const auto near = closest(name, names);
  fail<Code::unknownName>("there is no track {}. {}", quote(name),
                          near.empty() ? "Write " + quotedList(names) : "Did you mean " + quotedList(near) + "?");
}

void Routing::connect(const Project& project, std::size_t index) {
  const Track& track = project.tracks[index];
  const auto named = [&](const char* key, const std::string& name, const std::string& within = {}) {
    return withPlace([&] { return project.placeOf(track, within); },
                     [&] { return withPlace([&] { return option(key); }, [&] { return find(name); }); });
  };
  const auto feed = [&](std::size_t target) {
    uses_[target].sources.push_back(index);
    uses_[target].isFed = uses_[index].givesAudio = true;
  };
  if (track.isRouted && (index > 0 || !track.to.empty())) feed(named("to", track.to));
  for (const Send& send : track.sends) feed(named("sends", send.to));
  for (const std::string& name : track.midiFrom) {
    const std::size_t source = named("midi_from", name);
    uses_[index].sources.push_back(source);
    uses_[source].givesMidi = true;
  }
  for (const PluginSpec& plugin : track.chain) {
    for (const BusRoute& bus : plugin.buses) {
      if (bus.file.empty()) feed(named("buses", bus.track, plugin.place));
    }
    if (plugin.sidechain.empty()) continue;
    const std::size_t source = named("sidechain", plugin.sidechain, plugin.place);
    uses_[index].sources.push_back(source);
    uses_[source].givesAudio = true;
  }
}

void Routing::sort(const Project& project) {
  std::vector<std::vector<std::size_t>> targets(uses_.size());
  std::vector<std::size_t> waiting(uses_.size());
  std::priority_queue<std::size_t, std::vector<std::size_t>, std::greater<>> ready;
  for (std::size_t i = 0; i < uses_.size(); ++i) {
    for (const std::size_t source : uses_[i].sources) targets[source].push_back(i);
    waiting[i] = uses_[i].sources.size();
    if (waiting[i] == 0) ready.push(i);
  }
  while (!ready.empty()) {
    order_.push_back(ready.top());
    ready.pop();
    for (const std::size_t target : targets[order_.back()]) {
      if (--waiting[target] == 0) ready.push(target);
    }
  }
  if (order_.size() == uses_.size()) return;

  // Each track that is left waits for another that is left, so a walk against the flow comes round.
  const auto isLeft = [&](std::size_t track) { return waiting[track] > 0; };
  std::vector<std::size_t> walk;
  std::vector<bool> isSeen(uses_.size());
  std::size_t at = std::ranges::find_if(waiting, [](std::size_t count) { return count > 0; }) - waiting.begin();
  for (; !isSeen[at]; at = *std::ranges::find_if(uses_[at].sources, isLeft)) {
    isSeen[at] = true;
    walk.push_back(at);
  }
  std::vector<std::string> names{quote(project.tracks[at].name)};
  do {
    names.push_back(quote(project.tracks[walk.back()].name));
    walk.pop_back();
  } while (names.back() != names.front());
  withPlace([&] { return project.placeOf(project.tracks[at]); },
            [&] {
              fail<Code::cycle>("the routing goes round in a cycle: {}. Take one of those connections out",
                                joined(names, " → "));
            });
}

}  // namespace trimpot
