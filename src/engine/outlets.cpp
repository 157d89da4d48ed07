#include "engine/outlets.h"

#include <cmath>

namespace trimpot {

void Outlets::add(Ring& ring, AudioSink& sink) {
  outlets_.push_back({&ring, &sink, std::vector<std::vector<float>>(ring.channels().size())});
}

Frames Outlets::wanted() const {
  if (!reportedTail_ || fixedTail_) return confirmed();
  // A reported tail may be wrong, so it only ever lengthens the wait.
  const Frames patience = std::max(inputLength_ + *reportedTail_, confirmed() + framesIn(Tail::silence));
  return std::min(patience, inputLength_ + framesIn(Tail::limit));
}

Frames Outlets::written() const { return std::ranges::min_element(outlets_, {}, &Outlet::written)->written; }

bool Outlets::isFinished() const {
  return reportedTail_ && std::ranges::all_of(outlets_, [&](const Outlet& outlet) {
           return outlet.written == confirmed() && (fixedTail_ || outlet.examined >= wanted());
         });
}

bool Outlets::wasCut() const { return !fixedTail_ && soundEnd_ > inputLength_ + framesIn(Tail::limit - 0.1); }

// Looks for sound in what is held, no further than is wanted: how far the stages ran ahead must not matter.
bool Outlets::examine(Outlet& outlet) {
  const Frames from = std::max(outlet.examined, outlet.written), to = std::min(outlet.received, wanted());
  const Frames before = soundEnd_;
  outlet.examined = std::max(from, to);
  for (const auto& channel : outlet.held) {
    for (Frames end = to; end > std::max(from, soundEnd_); --end) {
      if (std::abs(channel[end - 1 - outlet.written]) > Tail::threshold) soundEnd_ = end;
    }
  }
  return soundEnd_ != before;
}

void Outlets::release(Outlet& outlet) {
  const Frames count = std::min(outlet.received, confirmed()) - outlet.written;
  if (count <= 0) return;
  pointers_.clear();
  for (const auto& channel : outlet.held) pointers_.push_back(channel.data());
  outlet.sink->write(pointers_, count);
  for (auto& channel : outlet.held) channel.erase(channel.begin(), channel.begin() + count);
  outlet.written += count;
}

bool Outlets::drain() {
  bool moved = false;
  for (Outlet& outlet : outlets_) {
    outlet.ring->read(outlet.ring->available(), [&](Frames start, Frames, Frames count) {
      pointers_.clear();
      for (const float* channel : outlet.ring->channels()) pointers_.push_back(channel + start);
      const Frames direct =
          outlet.written == outlet.received ? std::clamp<Frames>(confirmed() - outlet.written, 0, count) : 0;
      if (direct > 0) outlet.sink->write(pointers_, direct);
      for (std::size_t i = 0; i < pointers_.size(); ++i) {
        outlet.held[i].insert(outlet.held[i].end(), pointers_[i] + direct, pointers_[i] + count);
      }
      outlet.written += direct;
      outlet.received += count;
      moved = true;
    });
  }
  if (reportedTail_ && !fixedTail_) {
    while (std::ranges::any_of(outlets_, [&](Outlet& outlet) { return examine(outlet); })) continue;
  }
  for (Outlet& outlet : outlets_) release(outlet);
  return moved;
}

}  // namespace trimpot
