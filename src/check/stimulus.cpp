#include "check/stimulus.h"

#include "io/audio/audio_file.h"
#include "platform/filesystem.h"

namespace trimpot::check {
namespace {

void saveNoise(const std::string& path, int channels, int rate) {
  std::vector<std::vector<float>> samples(channels, std::vector<float>(rate));
  std::vector<const float*> starts;
  for (int channel = 0; channel < channels; ++channel) {
    for (int i = 0; i < rate; ++i) samples[channel][i] = noiseAt(channel, i);
    starts.push_back(samples[channel].data());
  }
  OutputFile file(path);
  const auto writer = createAudio(file, {channels, rate});
  writer->write(starts, rate);
  writer->finish();
  file.commit();
}

void saveNote(const std::string& path) {
  constexpr char ticksInBeat = 48, on = '\x90', off = '\x80';
  const std::string track{0, on, noteKey, noteVelocity, 2 * ticksInBeat, off, noteKey, 0, 0, '\xff', 0x2f, 0};
  OutputFile file(path);
  file.write("MThd" + std::string{0, 0, 0, 6, 0, 0, 0, 1, 0, ticksInBeat} + "MTrk" +
             std::string{0, 0, 0, static_cast<char>(track.size())} + track);
  file.commit();
}

}  // namespace

float noiseAt(int channel, Frames position) {
  std::uint64_t bits = (static_cast<std::uint64_t>(position) * 1024 + channel + 1) * 0x9e3779b97f4a7c15;
  for (int round = 0; round < 2; ++round) bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93;
  return static_cast<float>(bits >> 48) / 65536 - 0.5F;
}

void saveStimulus(const std::string& folder, const Survey& survey, int rate) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) fail("--save-inputs {}: cannot be made: {}. Give another folder", folder, error.message());
  if (survey.inputChannels > 0 || !survey.takesNotes) {
    saveNoise(folder + '/' + noiseFile, std::max(survey.inputChannels, 1), rate);
  }
  if (survey.takesNotes) saveNote(folder + '/' + noteFile);
}

}  // namespace trimpot::check
