#pragma once

#include "analysis/loudness.h"
#include "io/audio/resampler.h"
#include "render/audio_output.h"
#include "render/range.h"

namespace trimpot {

/// The way from one signal of a render to its outputs: another rate, the range, and a wait for the gain. [main]
class OutputFeed final : public AudioSink {
 public:
  /// What is written is in the format `played`. `name` is for messages.
  OutputFeed(AudioFormat played, int rate, std::vector<AudioOutput*> outputs, std::string name);
  OutputFeed(const OutputFeed&) = delete;
  OutputFeed& operator=(const OutputFeed&) = delete;

  /// Before it is written to, one of these two. With the second, it only keeps what it gets, in `played`.
  void pass(const Range& range);
  void keepForLoop();
  /// The outputs then get nothing: it is kept in `held`, and with `measures` it is heard by `meter`.
  void holdForGain(bool measures);

  /// A sample that is not finite becomes 0, since it would stay in the filters of the converter and the meter.
  void write(std::span<const float* const> channels, std::size_t frames) override;
  /// After `pass` and the last `write`.
  void finish();
  /// After `keepForLoop`: passes on this loop, as one of an endless row.
  void finish(const AudioSpool& loop);

  /// The length that `frames` of the render have in the outputs.
  Frames atOwnRate(Frames frames) const;
  /// How many frames of the render after a place still bear on it.
  Frames reach() const;

  const std::string& name() const { return name_; }
  AudioFormat format() const { return format_; }
  std::span<AudioOutput* const> outputs() const { return outputs_; }
  Frames length() const { return std::clamp(part_.position, part_.from, part_.to) - part_.from; }
  std::size_t notFinite() const { return notFinite_; }
  const AudioSpool& played() const { return played_.value(); }
  const AudioSpool& held() const { return held_.value(); }
  const std::optional<analysis::LoudnessMeter>& meter() const { return meter_; }

 private:
  /// Passes on the frames from `from` to `to`.
  struct Part final : AudioSink {
    void write(std::span<const float* const> channels, std::size_t frames) override;

    std::vector<AudioSink*> sinks;
    Frames from = 0, to = INT64_MAX, position = 0;
  };
  AudioSink& entry() { return converter_ ? static_cast<AudioSink&>(*converter_) : part_; }

  AudioFormat format_;
  int playedRate_;
  std::vector<AudioOutput*> outputs_;
  std::string name_;
  Part part_;
  std::size_t notFinite_ = 0;
  std::optional<RateConverter> converter_;
  std::optional<AudioSpool> played_, held_;
  std::optional<analysis::LoudnessMeter> meter_;
};

}  // namespace trimpot
