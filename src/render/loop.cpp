#include "render/loop.h"

#include <algorithm>

#include "base/samples.h"
#include "render/output_collector.h"

namespace trimpot {
namespace {

class PeakFinder final : public AudioSink {
 public:
  void write(std::span<const float* const> channels, std::size_t frames) override {
    for (const float* channel : channels) peak = std::max(peak, peakOf({channel, frames}));
  }
  float peak = 0;
};

}  // namespace

class Loop::Input final : public AudioSource {
 public:
  Input(Loop& loop, std::unique_ptr<AudioSource> source)
      : loop_(loop), source_(std::move(source)), head_(source_->format().channels) {
    ++loop_.playing_;
  }

  AudioFormat format() const override { return source_->format(); }
  std::optional<Frames> length() const override { return source_->length(); }

  std::size_t read(std::span<float* const> channels, std::size_t frames) override {
    const Frames start = position_, wanted = start + static_cast<Frames>(frames);
    if (!hasEnded_) readSource(channels, frames);
    if (!hasEnded_ || loop_.latency_ == 0) return position_ - start;
    // While another input plays, the restart is a whole tail away.
    const Frames restart = loop_.playing_ > 0 ? wanted : loop_.restart();
    for (; position_ < std::min(wanted, restart + loop_.latency_); ++position_) {
      for (std::size_t c = 0; c < channels.size(); ++c) {
        const Frames again = position_ - restart;
        channels[c][position_ - start] = again >= 0 && again < std::ssize(head_[c]) ? head_[c][again] : 0;
      }
    }
    return position_ - start;
  }

 private:
  void readSource(std::span<float* const> channels, std::size_t frames) {
    const auto count = static_cast<Frames>(source_->read(channels, frames));
    const Frames kept = std::clamp<Frames>(loop_.latency_ - position_, 0, count);
    for (std::size_t c = 0; c < channels.size(); ++c) head_[c].insert(head_[c].end(), channels[c], channels[c] + kept);
    position_ += count;
    loop_.longest_ = std::max(loop_.longest_, position_);
    hasEnded_ = count < static_cast<Frames>(frames);
    if (hasEnded_) --loop_.playing_;
  }

  Loop& loop_;
  std::unique_ptr<AudioSource> source_;
  std::vector<std::vector<float>> head_;
  Frames position_ = 0;
  bool hasEnded_ = false;
};

Loop::Loop(ProjectInputs& inputs, std::optional<Frames> end)
    : project_(inputs.project),
      end_(end),
      longest_(project_.timing.frames(std::max(project_.seconds, inputs.midiSeconds))) {
  for (auto& track : inputs.tracks) {
    for (auto& audio : track.audio) audio = std::make_unique<Input>(*this, std::move(audio));
  }
}

void Loop::expect(Frames latency) {
  if (playing_ == 0 || latency == 0) return;
  latency_ = latency;
  project_.tail = 0;  // The inputs bring its silence themselves.
}

Frames Loop::restart() const {
  const Frames each = std::max<Frames>(length(), 1);
  return (2 + (project_.timing.frames(Tail::limit) + latency_) / each) * each;
}

AudioSpool Loop::wrap(const AudioSpool& played, const std::string& name) const {
  const Frames end = latency_ > 0 ? restart() : played.length();
  AudioSpool wrapped(played.channels(), name);
  const AudioBlock sum(played.channels()), pass(played.channels());
  for (Frames first = 0; first < length(); first += AudioBlock::frames) {
    const Frames frames = std::min(length() - first, AudioBlock::frames);
    for (float* channel : sum.channels()) std::fill_n(channel, frames, 0.0F);
    for (Frames at = first; at < end; at += length()) {
      const std::size_t count = played.read(at, pass.channels(), frames);
      for (int c = 0; c < played.channels(); ++c) {
        for (std::size_t i = 0; i < count; ++i) sum.channels()[c][i] += pass.channels()[c][i];
      }
    }
    wrapped.write(sum.channels(), frames);
  }
  return wrapped;
}

bool Loop::wasCut(const AudioSpool& played) const {
  PeakFinder last;
  const Timing& timing = project_.timing;
  played.play(last, 1, length() + timing.frames(Tail::limit - 0.1), length() + timing.frames(Tail::limit));
  return last.peak > Tail::threshold;
}

}  // namespace trimpot
