#include "render/audio_output.h"

#include <cmath>

#include "base/samples.h"
#include "io/audio/whole_audio.h"
#include "io/input_file.h"
#include "platform/file_access.h"
#include "render/output_collector.h"

namespace trimpot {

OutputFile openOutputFile(const std::string& path, WorkerSide& side) {
  return path == "-" ? OutputFile(side.standardOutput(), "standard output") : OutputFile(path);
}

AudioOutput::AudioOutput(OutputFile file) : name_(file.path()), file_(std::move(file)) { checkAudioName(*file_); }

void AudioOutput::begin(AudioFormat format, const Encoding& encoding, std::shared_ptr<const AudioMetadata> metadata,
                        Frames likelyFrames, const Warn& warn, const ffmpeg::Video* video) {
  encoding_ = encoding;
  if (file_) {
    writer_ = createAudio(*file_, format, encoding, std::move(metadata), warn, video);
    format_ = writer_->format();
    return;
  }
  format_ = {format.channels, format.rate, SampleFormat::float32, format.mask};
  shared_ = heap_->allocate(format.channels, format.rate, likelyFrames);
  if (stream_) publishMix(*stream_, shared_);
}

void AudioOutput::checkFormat(AudioFormat format, const Encoding& encoding) const {
  if (!file_) return;
  OutputFile unused(scratchFile(name_), name_);
  createAudio(unused, format, encoding, nullptr, [](const Diagnostic&) {});
}

std::unique_ptr<AudioSource> AudioOutput::trial(const std::function<void(AudioSink&)>& play) const {
  const Warn unheard = [](const Diagnostic&) {};
  OutputFile file(scratchFile(name_), name_);
  const auto writer = createAudio(file, format_, encoding_, nullptr, unheard);
  play(*writer);
  writer->finish();
  return openAudio(openInput(pathOfOpenFile(file.descriptor())), name_, unheard);
}

void AudioOutput::expectSamples(SampleFormat chosen, const Warn& warn) const {
  if (writer_) warnOfOtherSamples(*writer_, chosen, name_, warn);
}

void AudioOutput::write(std::span<const float* const> channels, std::size_t frames) {
  for (const float* channel : channels) {
    const std::span samples(channel, frames);
    const float peak = peakOf(samples);
    peak_ = std::max(peak_, peak);
    if (peak <= 1 || firstOver_.value_or(written_) < written_) continue;
    const Frames over =
        written_ + (std::ranges::find_if(samples, [](float s) { return std::abs(s) > 1; }) - samples.begin());
    firstOver_ = std::min(firstOver_.value_or(over), over);
  }
  writer_ ? writer_->write(channels, frames) : heap_->append(shared_, channels, frames);
  written_ += static_cast<Frames>(frames);
  // One that has outgrown its place has moved, and the rest of it must wait for the report.
  if (stream_ && shared_.start == stream_->mixStart)
    stream_->toCaller.frames.store(shared_.frames, std::memory_order_release);
}

void AudioOutput::finish(const Warn& warn) {
  if (writer_) writer_->finish();

  if (written_ > 0 && peak_ <= Tail::threshold) warn({Code::silent, name_ + " is silent throughout"});
  const bool decodesWithin = isLossy() && level && level->truePeak <= 0;
  if (firstOver_ && !decodesWithin)
    warn({Code::clipped,
          clippingWarning(name_, peak_, static_cast<double>(*firstOver_) / format_.rate, format_.samples)});
  constexpr float beyondAnyMusic = 1e5F;
  if (peak_ > beyondAnyMusic) {
    warn(
        {Code::runaway, fmt::format("{} peaks at {:.2g}, so a plugin has probably become unstable. Do not play it; try "
                                    "other values, or a higher rate",
                                    name_, peak_)});
  }
}

void AudioOutput::commit() {
  if (file_) file_->commit();
}

}  // namespace trimpot
