#include "render/job_output.h"

#include <bit>
#include <cmath>

#include "base/quantity.h"
#include "io/audio/pcm.h"
#include "render/output_collector.h"
#include "render/shared_audio.h"

namespace trimpot {
namespace {

// On the bits, so that the compiler vectorises it. The engine lets no NaN through.
float peakOf(std::span<const float> samples) {
  std::int32_t peak = 0;
  for (const float sample : samples) peak = std::max(peak, std::bit_cast<std::int32_t>(sample) & INT32_MAX);
  return std::bit_cast<float>(peak);
}

}  // namespace

OutputFile openOutputFile(const std::string& path, WorkerSide& side) {
  return path == "-" ? OutputFile(side.standardOutput(), "standard output") : OutputFile(path);
}

JobOutput::JobOutput(const std::string& path, WorkerSide& side, std::size_t sharedStart)
    : memory_(side.audio()), shared_{sharedStart} {
  if (!path.empty()) checkAudioName(file_.emplace(openOutputFile(path, side)));
}

void JobOutput::begin(AudioFormat format, Frames likelyFrames) {
  if (file_) {
    writer_ = createAudio(*file_, format);
    format_ = writer_->format();
    return;
  }
  format_ = {format.channels, format.rate, SampleFormat::float32};
  shared_ = {shared_.start, static_cast<std::size_t>(likelyFrames), format.channels, format.rate};
  sharedSink_ = sharedSink(memory_, shared_);
}

void JobOutput::write(std::span<const float* const> channels, std::size_t frames) {
  for (const float* channel : channels) {
    const std::span samples(channel, frames);
    const float peak = peakOf(samples);
    peak_ = std::max(peak_, peak);
    if (peak <= 1 || firstOver_.value_or(written_) < written_) continue;
    const Frames over =
        written_ + (std::ranges::find_if(samples, [](float s) { return std::abs(s) > 1; }) - samples.begin());
    firstOver_ = std::min(firstOver_.value_or(over), over);
  }
  if (envelope) envelope->add(channels, frames);
  (writer_ ? *writer_ : *sharedSink_).write(channels, frames);
  written_ += static_cast<Frames>(frames);
}

void JobOutput::finish(const Warn& warn) {
  if (writer_) writer_->finish();
  const std::string name = file_ ? file_->path() : "the output";
  if (written_ > 0 && peak_ <= Tail::threshold) warn(name + " is silent throughout");
  if (!firstOver_) return;
  warn(fmt::format("{} peaks at {:+.1f} dB, first over full scale at {}, and {}", name, 20 * std::log10(peak_),
                   formatClock(static_cast<double>(*firstOver_) / format_.rate),
                   isFloat(format_.samples) ? "will clip when it is played. Lower a level"
                                            : "was clipped. Lower a level, or write WAV with --sample-format float32"));
}

void JobOutput::commit() {
  if (file_) file_->commit();
}

}  // namespace trimpot
