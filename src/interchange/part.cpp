#include "interchange/part.h"

#include <algorithm>

#include "base/fail.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

// `names` are numbered from `first`.
std::size_t findPart(const std::vector<std::string>& names, std::size_t first, const std::string& wanted,
                     const char* kind) {
  std::vector<std::size_t> same, numbered, partly;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (fold(names[i]) == fold(wanted)) same.push_back(i);
    if (std::to_string(i + first) == wanted) numbered.push_back(i);
    if (fold(names[i]).find(fold(wanted)) != std::string::npos) partly.push_back(i);
  }
  const auto& found = !same.empty() ? same : !numbered.empty() ? numbered : partly;
  if (found.size() == 1) return found.front();
  if (found.empty())
    fail<Code::unknownName>("{}: there is no {} {}. It has {}", option(kind), kind, quote(wanted),
                            names.empty() ? "none" : quotedList(names));
  fail("{}: {} may be number {} or {}. Give the number", option(kind), quote(wanted), found[0] + first,
       found[1] + first);
}

}  // namespace

Import takeChain(Import whole, const std::string& track, const std::string& plugin) {
  std::vector<std::string> names;
  names.reserve(whole.tracks.size());
  for (const Track& each : whole.project.tracks) names.push_back(each.name);
  const std::size_t index = findPart(names, 0, track, "track");
  Track source = std::move(whole.project.tracks[index]);
  auto facts = whole.tracks[index];

  std::optional<std::size_t> slot;
  if (!plugin.empty()) {
    names.clear();
    for (const auto& each : facts.plugins) names.push_back(each.name);
    slot = findPart(names, 1, plugin, "plugin");
    source.chain = {source.chain[*slot]};
    facts.plugins = {facts.plugins[*slot]};
  }
  std::erase_if(whole.obstacles,
                [&](const Obstacle& each) { return each.track != index || !each.slot || (slot && each.slot != slot); });
  for (Obstacle& obstacle : whole.obstacles) {
    obstacle.track = 0;
    obstacle.isHeard = true;
  }
  for (PluginSpec& spec : source.chain) {
    spec.buses.clear();
    if (std::exchange(spec.sidechain, {}).empty() || spec.bypass) continue;
    whole.obstacles.push_back({.place = spec.place, .what = "a sidechain from another track"});
  }
  if (!source.midiFrom.empty())
    whole.obstacles.push_back({.place = source.place, .what = "the MIDI from another track's plugins"});
  whole.project.tracks = {
      {.name = source.name, .midi = std::move(source.midi), .chain = std::move(source.chain), .place = source.place}};
  whole.project.seconds = 0;
  whole.project.fixesRate = false;
  whole.tracks = {std::move(facts)};
  return whole;
}

}  // namespace trimpot
