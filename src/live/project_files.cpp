#include "live/project_files.h"

#include "interchange/media_files.h"
#include "live/rescue.h"
#include "platform/file_access.h"
#include "platform/filesystem.h"
#include "platform/paths.h"
#include "plugin/format.h"
#include "render/shared_audio.h"

namespace trimpot::live {
namespace {

void makeAbsolute(std::string& path) {
  if (!path.empty() && path != "-") path = fs::absolute(path).lexically_normal().string();
}

void anchorPlugin(PluginSpec& spec) {
  if (isPluginPath(spec.plugin)) makeAbsolute(spec.plugin);
  const bool isRaw = spec.presetFile.starts_with(rawPresetPrefix);
  std::string preset = spec.presetFile.substr(isRaw ? rawPresetPrefix.size() : 0);
  makeAbsolute(preset);
  spec.presetFile = std::string(isRaw ? rawPresetPrefix : "") + preset;
  for (auto& file : spec.automationFiles) makeAbsolute(file.path);
  for (BusRoute& bus : spec.buses) makeAbsolute(bus.file);
  for (Setting& setting : spec.initial.settings) {
    const auto file = fs::path(spec.initial.folder) / setting.value;
    if (std::error_code error; file.has_extension() && fs::is_regular_file(file, error))
      makeAbsolute(setting.value = file);
  }
}

std::string withFolderMade(const std::string& path) {
  std::error_code error;
  fs::create_directory(fs::path(path).parent_path(), error);
  return path;
}

}  // namespace

void anchor(Project& project) {
  makeAbsolute(project.file);
  makeAbsolute(project.sidechain.path);
  for (Track& track : project.tracks) {
    for (std::string* path : {&track.input.path, &track.midi.file, &track.output, &track.midiOutput})
      makeAbsolute(*path);
    for (Clip& clip : track.clips) {
      makeAbsolute(clip.audio.path);
      makeAbsolute(clip.midi.file);
    }
    for (auto& file : track.automationFiles) makeAbsolute(file.path);
    std::ranges::for_each(track.chain, anchorPlugin);
  }
}

void requireWritableProject(const std::string& path) {
  if (OutputFile(path).isStream())
    fail("{}: a project has files beside it, so it cannot go to a pipe. Give a file", path);
  if (const auto folder = folderBeside(path); pathExists(folder) && !isFolder(folder))
    fail("{}: is in the way of the project's folder. Move it, or give the project another name", folder);
}

std::string pathBeside(const std::string& path, const std::string& stem, std::string_view ending,
                       std::vector<std::string>& taken) {
  for (FileNames names;;) {
    const std::string file = fs::path(folderBeside(path)) / names.add(stem, ending);
    if (std::ranges::none_of(taken, [&](const std::string& each) { return each == file || isSameFile(each, file); }))
      return taken.emplace_back(file);
  }
}

void writeArrays(Project& project, SharedMemory& arrays, const std::string& path) {
  auto taken = project.inputFiles();
  std::map<std::size_t, std::string> written;
  const auto write = [&](AudioInput& input, const std::string& stem) {
    const auto shared = std::exchange(input.shared, {});
    if (!shared) return;
    std::string& file = written[shared->start];
    if (file.empty()) {
      std::vector<float> samples(shared->frames * shared->channels);
      for (int channel = 0; channel < shared->channels; ++channel) {
        const float* from = channelOf(arrays, *shared, channel);
        for (std::size_t i = 0; i < shared->frames; ++i) samples[i * shared->channels + channel] = from[i];
      }
      GrowingAudio(file = pathBeside(path, stem, ".wav", taken), shared->channels, shared->rate).append(samples);
    }
    input.path = file;
  };
  write(project.sidechain, "sidechain");
  for (Track& track : project.tracks) {
    write(track.input, track.name);
    for (Clip& clip : track.clips) write(clip.audio, track.name);
  }
}

void writeTexts(const ProjectTexts& texts, const std::string& path, const ProjectTexts& before) {
  for (const auto& [file, bytes] : texts.files) {
    const auto old = before.files.find(file);
    if (old == before.files.end() || old->second != bytes) writeFile(withFolderMade(file), bytes);
  }
  if (texts.json != before.json) writeFile(path, texts.json);
}

GrowingAudio::GrowingAudio(const std::string& path, int channels, int rate)
    : place_(withFolderMade(path)),
      file_(duplicateOf(place_.descriptor())),
      info_{.samplerate = rate, .channels = channels, .format = SF_FORMAT_RF64 | SF_FORMAT_FLOAT},
      sound_(file_.get(), 0, info_) {
  if (!sound_.get()) place_.failWriting(sound_.systemError());
  sf_command(sound_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  append({});
  place_.commit();
}

void GrowingAudio::append(std::span<const float> interleaved) {
  sf_write_float(sound_.get(), interleaved.data(), std::ssize(interleaved));
  sf_command(sound_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
  if (sound_.systemError() != 0) place_.failWriting(sound_.systemError());
}

}  // namespace trimpot::live
