#include "live/recorded_input.h"

#include "base/fail.h"

namespace trimpot::live {

void RecordedInput::open() {
  if (file_ || silence_ == 0) return;
  file_.emplace(path_, width(), rate_).append(std::vector<float>(width()));  // A file with no samples would be refused.
  --silence_;
}

void RecordedInput::catchUp() {
  constexpr Frames piece = 16384;
  const Ring& ring = reader_.ring();
  const Frames end = ring.written(), lost = std::max<Frames>(end - reader_.position() - ring.capacity() * 3 / 4, 0);
  silence_ += lost;
  reader_.skipTo(reader_.position() + lost);
  for (std::vector<float> samples; reader_.position() < end; samples.clear()) {
    const Frames frames = std::min(end - reader_.position(), piece);
    reader_.read(frames, [&](Frames at, Frames, Frames count) {
      for (Frames i = at; i < at + count; ++i)
        std::ranges::transform(ring.channels(), std::back_inserter(samples),
                               [&](const float* channel) { return channel[i]; });
    });
    if (std::ranges::all_of(samples, [](float sample) { return sample == 0; })) {
      silence_ += frames;
      continue;
    }
    hasSound_ = true;
    if (!file_) file_.emplace(path_, width(), rate_);
    for (; silence_ > 0; silence_ -= std::min(silence_, piece))
      file_->append(std::vector<float>(std::min(silence_, piece) * width()));
    file_->append(samples);
  }
  if (lost > 0) fail("{}: the disk was too slow, so {} samples of the input are silent in it", path_, lost);
}

}  // namespace trimpot::live
