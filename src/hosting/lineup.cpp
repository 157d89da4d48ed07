#include "hosting/lineup.h"

#include <algorithm>

#include "platform/paths.h"
#include "project/routing.h"

namespace trimpot {

Lineup::Lineup(const Project& project) : timing(project.timing) {
  const auto mayBringRate = [&](const AudioInput& audio) {
    return !project.fixesRate && (audio.shared ? audio.shared->rate != timing.rate : audio.exists());
  };
  for (const auto& files : {project.inputFiles(), project.outputFiles()}) {
    const auto isPipe = [](const std::string& path) {
      return path == "-" || (fileKey(path).empty() && !isFolder(path));
    };
    hasPipes = hasPipes || std::ranges::any_of(files, isPipe);
  }
  const Routing routing(project);
  for (const std::size_t index : routing.order()) {
    const Track& track = project.tracks[index];
    if (mayBringRate(track.input) || std::ranges::any_of(track.clips, mayBringRate, &Clip::audio))
      knownUpTo = Stage::instances;
    for (const PluginSpec& spec : track.chain) {
      if (spec.bypass) continue;
      if (!spec.presetFile.empty()) knownUpTo = Stage::instances;
      Entry& entry = entries.emplace_back(Entry{spec.plugin, StartingSound::of(spec.initial), spec.reuses});
      if (!project.isChain() || !track.place.empty()) entry.place = project.placeOf(track, spec.place);
      if (!project.isChain()) entry.track = track.name;
    }
  }
}

Lineup::Stage Lineup::sharedWith(const Lineup& other) const {
  const auto loadsTheSame = [](const Entry& a, const Entry& b) {
    return a.location == b.location && a.sound.program.empty() == b.sound.program.empty();
  };
  if (reuses() || other.reuses() || !std::ranges::equal(entries, other.entries, loadsTheSame)) return Stage::nothing;
  const bool soundsTheSame = timing == other.timing && knownUpTo == other.knownUpTo &&
                             std::ranges::equal(entries, other.entries, {}, &Entry::sound, &Entry::sound);
  return soundsTheSame ? Stage::sounds : Stage::instances;
}

bool Lineup::reuses() const { return std::ranges::any_of(entries, &Entry::reuses); }

}  // namespace trimpot
