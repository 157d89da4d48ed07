#include "project/project.h"

#include <algorithm>

#include "base/fail.h"
#include "io/input_file.h"
#include "platform/filesystem.h"

namespace trimpot {

bool Track::hasAudio() const {
  return input.exists() || std::ranges::any_of(clips, [](const Clip& clip) { return clip.audio.exists(); });
}

bool Track::hasMidi() const {
  return midi.exists() || std::ranges::any_of(clips, [](const Clip& clip) { return !clip.audio.exists(); });
}

std::vector<std::string> Project::mixFiles() const {
  auto files = moreOutputs;
  if (!output.empty()) files.insert(files.begin(), output);
  return files;
}

void Project::setMixFiles(std::vector<std::string> files) {
  if (files.empty() || std::ranges::count(files, "") > 0) fail("there is no output. Give a file to write");
  output = files.front();
  files.erase(files.begin());
  moreOutputs = std::move(files);
}

void Project::renderToFiles(std::vector<std::string> files) {
  if (std::ranges::count(files, "-") > 0 || master().input.path == "-")
    fail("-: only the command takes a pipe. Give a file");
  setMixFiles(std::move(files));
  master().returnsAudio = false;
}

std::vector<std::string> Project::inputFiles() const {
  std::vector<std::string> files;
  for (const Track& track : tracks) {
    files.insert(files.end(), {track.input.path, &track == &master() ? sidechain.path : "", track.midi.file});
    for (const Clip& clip : track.clips) files.push_back(clip.audio.exists() ? clip.audio.path : clip.midi.file);
    for (const PluginSpec& plugin : track.chain) {
      const bool isRaw = plugin.presetFile.starts_with(rawPresetPrefix);
      files.push_back(plugin.presetFile.substr(isRaw ? rawPresetPrefix.size() : 0));
      // Only the plugin knows which settings take a file, so any value that is the name of one counts.
      for (const Setting& setting : plugin.initial.settings) {
        const auto path = fs::path(plugin.initial.folder) / setting.value;
        if (std::error_code error; path.has_extension() && fs::is_regular_file(path, error)) files.push_back(path);
      }
      for (const auto& file : plugin.automationFiles) files.push_back(file.path);
    }
    for (const auto& file : track.automationFiles) files.push_back(file.path);
  }
  files.push_back(file);
  std::erase(files, "");
  return files;
}

std::vector<std::string> Project::outputFiles() const {
  std::vector<std::string> files{output, plotFile, metersFile};
  files.insert(files.end(), moreOutputs.begin(), moreOutputs.end());
  for (const Track& track : tracks) {
    files.insert(files.end(), {track.output, track.midiOutput});
    for (const PluginSpec& plugin : track.chain) {
      for (const BusRoute& bus : plugin.buses) files.push_back(bus.file);
    }
  }
  std::erase(files, "");
  return files;
}

std::size_t Project::sharedEnd() const {
  const auto endOf = [](const AudioInput& input) { return input.shared ? input.shared->end() : 0; };
  std::size_t end = endOf(sidechain);
  for (const Track& track : tracks) {
    end = std::max(end, endOf(track.input));
    for (const Clip& clip : track.clips) end = std::max(end, endOf(clip.audio));
  }
  return end;
}

std::string Project::placeOf(const Track& track, const std::string& within) const {
  const std::string& line = within.empty() ? track.place : within;
  if (isChain()) return line;
  return (line.empty() ? "" : line + ": ") + (&track == &master() ? "the master" : "track " + quote(track.name));
}

}  // namespace trimpot
