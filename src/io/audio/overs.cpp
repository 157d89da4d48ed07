#include "io/audio/overs.h"

#include <cmath>
#include <vector>

#include "base/samples.h"
#include "io/input_file.h"
#include "platform/file_access.h"

namespace trimpot {
namespace {

float peakIn(AudioSource& source) {
  constexpr std::size_t block = 8192;
  std::vector<float> samples(block * source.format().channels);
  std::vector<float*> channels;
  for (std::size_t at = 0; at < samples.size(); at += block) channels.push_back(&samples[at]);
  float peak = 0;
  while (const auto count = source.read(channels, block)) {
    for (const float* channel : channels) peak = std::max(peak, peakOf({channel, count}));
  }
  return peak;
}

class OversWatch final : public AudioWriter {
 public:
  OversWatch(std::unique_ptr<AudioWriter> writer, OutputFile& file, Warn warn)
      : writer_(std::move(writer)), file_(file), warn_(std::move(warn)) {}

  AudioFormat format() const override { return writer_->format(); }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    for (const float* channel : channels) peak_ = std::max(peak_, peakOf({channel, frames}));
    writer_->write(channels, frames);
  }

  void finish() override {
    constexpr float safelyLow = 0.35F;  // -9 dB
    writer_->finish();
    if (peak_ < safelyLow || peak_ > 1) return;
    const float decoded = peakIn(*openAudio(openInput(pathOfOpenFile(file_.descriptor())), file_.path(), {}));
    if (decoded <= 1) return;
    warn_({Code::clipped, say("{} decodes to {:+.1f} dB, over full scale, since lossy coding raises peaks. It will "
                              "clip when it is played. Lower a level",
                              file_.path(), 20 * std::log10(decoded))});
  }

 private:
  std::unique_ptr<AudioWriter> writer_;
  OutputFile& file_;
  Warn warn_;
  float peak_ = 0;
};

}  // namespace

std::unique_ptr<AudioWriter> watchedForOvers(std::unique_ptr<AudioWriter> writer, OutputFile& file, Warn warn) {
  return std::make_unique<OversWatch>(std::move(writer), file, std::move(warn));
}

}  // namespace trimpot
