#pragma once

#include "project/project.h"
#include "timeline/playhead.h"

namespace trimpot {

/// A song's audio as a playhead moves through it, with silence while that stands and after the song's end.
class PassSource final : public AudioSource {
 public:
  /// `reopen` gives `source` anew. It is empty for a pipe, whose playhead must not jump. `playhead` must outlive this.
  PassSource(std::unique_ptr<AudioSource> source, AudioOpener reopen, const Playhead& playhead,
             Frames end = Playhead::never);

  AudioFormat format() const override { return format_; }
  std::optional<Frames> length() const override { return end_ == Playhead::never ? std::nullopt : std::optional(end_); }
  std::size_t read(std::span<float* const> channels, std::size_t frames) override;
  std::size_t ready() const override { return reopen_ || !reader_.source ? SIZE_MAX : reader_.source->ready(); }

  bool canJump() const { return reopen_ != nullptr; }
  /// Does the slow part of a jump to this position, or to a little after it, before the jump is added.
  void prepare(Frames position) { spare_ = openAt(position); }
  /// Reads on from an earlier time, since the playhead has changed there.
  void goBackTo(Frames time) { time_ = time; }

 private:
  struct Reader {
    std::unique_ptr<AudioSource> source;  // Null after its end.
    Frames position = 0;
  };
  Reader openAt(Frames position) const;
  void seek(Frames position);

  AudioFormat format_;
  Reader reader_;
  std::optional<Reader> spare_;
  AudioOpener reopen_;
  const Playhead& playhead_;
  Frames end_, time_ = 0;
};

/// A project's passes on samples. Throws `InputError` if they are not in order.
std::vector<Pass> placedPasses(const Project& project, const TempoMap& tempo);

}  // namespace trimpot
