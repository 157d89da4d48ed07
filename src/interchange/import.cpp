#include "interchange/import.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "interchange/audibility.h"
#include "interchange/media_files.h"
#include "io/input_file.h"
#include "project/validation.h"

namespace trimpot {
namespace {

constexpr std::string_view byIndex = "index:", ofNote = "expression:";

class ObstacleFinder {
 public:
  ObstacleFinder(Import& imported, const ReadOptions& options) : import_(imported), options_(options) {}

  void search(std::size_t index) {
    Track& track = import_.project.tracks[index];
    std::set<std::string> told;
    const auto isLeftOut = [&](const std::string& path, const std::string& place) {
      if (path.empty() || path == "-" || exists(path)) return false;
      if (told.insert(path).second) {
        import_.obstacles.push_back({.track = index,
                                     .place = place,
                                     .what = fmt::format("the file \"{}\", which is missing", printable(path)),
                                     .instead = options_.keepsMissing ? "its path is kept" : ""});
      }
      return !options_.keepsMissing;
    };
    std::erase_if(track.clips, [&](const Clip& clip) {
      return isLeftOut(clip.audio.exists() ? clip.audio.path : clip.midi.file, clip.place);
    });
    if (isLeftOut(track.input.path, track.place)) track.input = {};
    if (isLeftOut(track.midi.file, track.place)) track.midi = {};
    for (std::size_t slot = 0; slot < track.chain.size(); ++slot) {
      searchPlugin(index, slot);
      // The buses of a plugin that cannot be asked count as stereo.
      if (!std::exchange(import_.tracks[index].plugins[slot].countsChannels, false)) continue;
      for (BusRoute& route : track.chain[slot].buses) route.bus = std::to_string(std::stoi(route.bus) / 2);
    }
  }

 private:
  bool exists(const std::string& path) {
    const auto [known, isNew] = files_.try_emplace(path);
    if (isNew) known->second = media_.exists(path);
    return known->second;
  }

  bool isInstalled(const std::string& plugin) {
    const auto [known, isNew] = plugins_.try_emplace(plugin, true);
    try {
      if (isNew && options_.plugins.locate) options_.plugins.locate(plugin);
    } catch (const InputError&) {
      known->second = false;
    }
    return known->second;
  }

  void searchPlugin(std::size_t index, std::size_t slot) {
    PluginSpec& spec = import_.project.tracks[index].chain[slot];
    Import::PluginFacts& facts = import_.tracks[index].plugins[slot];
    if (spec.bypass) return;
    const auto lacks = [&](std::string what, std::string instead = {}) {
      import_.obstacles.push_back({index, index, slot, spec.place, std::move(what), std::move(instead)});
    };
    const auto needsPlugin = [](const WrittenLane& lane) {
      return lane.parameter.starts_with(byIndex) || lane.parameter.starts_with(ofNote);
    };
    const bool doubtsSidechain = facts.mayLackSidechain && !spec.sidechain.empty();
    const bool hasDoubts = doubtsSidechain || facts.countsChannels || std::ranges::any_of(spec.lanes, needsPlugin);
    if (options_.keepsMissing && !hasDoubts) return;
    facts.isMissing = !isInstalled(spec.plugin);
    if (facts.isMissing && !options_.keepsMissing) {
      lacks(fmt::format("the plugin {}{}, which is not installed", quote(facts.name),
                        facts.name == spec.plugin ? "" : " (" + printable(spec.plugin) + ")"));
      spec.bypass = true;
      return;
    }
    if (!hasDoubts) return;

    std::optional<Description> plugin;
    if (!facts.isMissing && options_.plugins.describe)
      plugin =
          options_.plugins.describe({.plugin = spec.plugin, .initial = spec.initial, .presetFile = spec.presetFile});
    if (doubtsSidechain && plugin && plugin->buses.sidechain() < 0) spec.sidechain.clear();
    if (plugin && std::exchange(facts.countsChannels, false)) renumber(spec, plugin->buses, facts.name);
    std::set<std::string> lost;
    std::erase_if(spec.lanes, [&](WrittenLane& lane) {
      const auto name = lane.parameter;
      if (canPlay(lane, plugin)) return false;
      if (!lost.insert(name).second) return true;
      lacks(name.starts_with(ofNote)
                ? fmt::format("the notes' {}, which {} does not take", name.substr(ofNote.size()), quote(facts.name))
                : fmt::format("the lane of parameter {} of {}, which needs the plugin with that parameter",
                              name.substr(byIndex.size()), quote(facts.name)));
      return true;
    });
  }

  // Takes out the routes that meet no stereo bus.
  void renumber(PluginSpec& spec, const Buses& buses, const std::string& name) {
    std::map<std::string, std::string> indices;
    for (int index = 0, channel = 0; index < std::ssize(buses.outputs); channel += buses.outputs[index++].channels) {
      if (buses.outputs[index].channels == 2) indices[std::to_string(channel)] = std::to_string(index);
    }
    const auto& tracks = import_.project.tracks;
    std::erase_if(spec.buses, [&](BusRoute& route) {
      route.bus = indices[route.bus];
      if (!route.bus.empty()) return false;
      import_.obstacles.push_back(
          {.track = static_cast<std::size_t>(std::ranges::find(tracks, route.track, &Track::name) - tracks.begin()),
           .place = spec.place,
           .what = fmt::format("channels of {} that are no stereo bus of it", quote(name))});
      return true;
    });
  }

  // Older REAPER files count parameters. Such a lane gets its parameter's id here.
  static bool canPlay(WrittenLane& lane, const std::optional<Description>& plugin) {
    if (lane.parameter.starts_with(byIndex)) {
      const double index = parseNumber(lane.parameter.substr(byIndex.size())).value_or(-1);
      if (!plugin || index < 0 || index >= static_cast<double>(plugin->parameters.size())) return false;
      lane.parameter = fmt::format("id:{}", raw(plugin->parameters[static_cast<std::size_t>(index)].parameter.id));
    }
    const auto& names = NoteExpression::kindNames;
    const auto isMeant = [&](const char* name) { return lane.parameter == std::string(ofNote) + name; };
    const auto kind = static_cast<NoteExpression::Kind>(std::ranges::find_if(names, isMeant) - names.begin());
    return !plugin || kind == NoteExpression::Kind::custom ||
           std::ranges::count(plugin->noteInput.expressions, kind, &NoteExpression::kind) > 0;
  }

  Import& import_;
  const ReadOptions& options_;
  MediaFiles media_;
  std::map<std::string, bool> files_, plugins_;
};

// A sidechain's track that no plugin listens to would be warned of as going nowhere.
void muteUnusedSidechains(Import& imported) {
  std::set<std::string> used;
  for (const Track& track : imported.project.tracks) {
    for (const PluginSpec& spec : track.chain) used.insert(spec.sidechain);
  }
  for (std::size_t i = 0; i < imported.tracks.size(); ++i) {
    Track& track = imported.project.tracks[i];
    if (imported.tracks[i].isAdded && !track.isRouted && track.sends.empty() && !used.contains(track.name))
      track.isRouted = track.mute = true;
  }
}

}  // namespace

Import importOf(Project project) {
  Import imported{std::move(project), "trimpot"};
  for (const Track& track : imported.project.tracks) {
    auto& facts = imported.tracks.emplace_back();
    for (const PluginSpec& spec : track.chain) facts.plugins.push_back({spec.plugin, !spec.bypass});
  }
  return imported;
}

void findObstacles(Import& imported, const ReadOptions& options) {
  checkStructure(imported.project);
  ObstacleFinder finder(imported, options);
  for (std::size_t i = 0; i < imported.tracks.size(); ++i) finder.search(i);
  markHeard(imported, options.hasStems);
  muteUnusedSidechains(imported);
}

std::string describeObstacle(const Obstacle& obstacle, const Project& project) {
  const auto place = project.placeOf(project.tracks[obstacle.track], obstacle.place);
  return place.empty() ? obstacle.what : place + ": " + obstacle.what;
}

void reportObstacles(std::vector<Obstacle> obstacles, const Project& project, const ReadOptions& options,
                     const char* verb) {
  std::ranges::stable_sort(obstacles, {}, &Obstacle::track);
  if (const auto count = std::ranges::count(obstacles, true, &Obstacle::isHeard);
      count > 0 && !options.skipsUnsupported) {
    std::string list;
    for (const Obstacle& obstacle : obstacles) {
      if (obstacle.isHeard) list += "\n  " + printable(describeObstacle(obstacle, project));
    }
    fail<Code::unsupported>("{} that would be heard cannot be {}. Give {} to go on without {}:{}",
                            count == 1 ? "1 thing" : fmt::format("{} things", count), verb,
                            phrase({.command = "--skip-unsupported", .python = "skip_unsupported=True"}),
                            count == 1 ? "it" : "them", list);
  }
  if (!options.warn) return;
  for (const Obstacle& obstacle : obstacles) {
    options.warn({Code::skipped, fmt::format("{}: {}{}", describeObstacle(obstacle, project),
                                             obstacle.instead.empty() ? "left out" : obstacle.instead,
                                             obstacle.isHeard ? "" : " (its track is muted or has nothing to play)")});
  }
}

}  // namespace trimpot
