#include "render/output_collector.h"

#include <cmath>

namespace trimpot {

void OutputCollector::add(Ring& ring, AudioSink& sink, bool setsLength) {
  outputs_.push_back({&ring.addReader(), &sink, setsLength, std::vector<std::vector<float>>(ring.channels().size())});
}

bool OutputCollector::hasRoom() const {
  return std::ranges::all_of(outputs_, [](const Output& output) {
    return output.held.empty() || output.held[0].capacity() >= output.held[0].size() + output.reader->ring().capacity();
  });
}

void OutputCollector::makeRoom() {
  for (Output& output : outputs_) {
    const Frames ahead = 2 * output.reader->ring().capacity() + (fixedTail_ ? 0 : framesIn(Tail::silence));
    for (auto& channel : output.held) channel.reserve(2 * channel.size() + ahead);
    pointers_.reserve(output.held.size());
  }
}

Frames OutputCollector::wanted() const {
  Frames most = confirmed();
  for (const Output& output : outputs_) most = std::max(most, wantedOf(output));
  return most;
}

Frames OutputCollector::wantedOf(const Output& output) const {
  if (!reportedTail_ || fixedTail_ || !output.setsLength || confirmed() == end_) return confirmed();
  // A reported tail may be wrong, so it only ever lengthens the wait.
  Frames patience = std::max(inputLength_ + *reportedTail_, confirmed() + framesIn(Tail::silence));
  if (const Frames rest = output.reader->ring().restsFrom(); rest < patience)
    patience = std::min(patience, std::max(rest, confirmed()) + framesIn(Tail::silenceAtRest));
  return std::min(patience, inputLength_ + framesIn(Tail::limit));
}

Frames OutputCollector::written() const { return std::ranges::min_element(outputs_, {}, &Output::written)->written; }

bool OutputCollector::isFinished() const {
  return (reportedTail_ || confirmed() == end_) && std::ranges::all_of(outputs_, [&](const Output& output) {
           return output.written == confirmed() &&
                  (fixedTail_ || output.written == end_ || output.examined >= wantedOf(output));
         });
}

bool OutputCollector::wasCut() const { return !fixedTail_ && soundEnd_ > inputLength_ + framesIn(Tail::limit - 0.1); }

// Looks for sound in what is held, no further than is wanted: how far the nodes ran ahead must not matter.
bool OutputCollector::examine(Output& output) {
  const Frames from = std::max(output.examined, output.written), to = std::min(output.received, wantedOf(output));
  const Frames before = soundEnd_;
  output.examined = std::max(from, to);
  if (!output.setsLength) return false;
  for (const auto& channel : output.held) {
    for (Frames end = to; end > std::max(from, soundEnd_); --end) {
      if (std::abs(channel[end - 1 - output.written]) > Tail::threshold) soundEnd_ = end;
    }
  }
  return soundEnd_ != before;
}

void OutputCollector::release(Output& output) {
  const Frames count = std::min(output.received, confirmed()) - output.written;
  if (count <= 0) return;
  pointers_.clear();
  for (const auto& channel : output.held) pointers_.push_back(channel.data());
  output.sink->write(pointers_, count);
  for (auto& channel : output.held) channel.erase(channel.begin(), channel.begin() + count);
  output.written += count;
}

bool OutputCollector::drain() {
  bool moved = false;
  for (Output& output : outputs_) {
    output.reader->read(output.reader->available(), [&](Frames start, Frames, Frames count) {
      pointers_.clear();
      for (const float* channel : output.reader->ring().channels()) pointers_.push_back(channel + start);
      const Frames direct =
          output.written == output.received ? std::clamp<Frames>(confirmed() - output.written, 0, count) : 0;
      if (direct > 0) output.sink->write(pointers_, direct);
      for (std::size_t i = 0; i < pointers_.size(); ++i) {
        output.held[i].insert(output.held[i].end(), pointers_[i] + direct, pointers_[i] + count);
      }
      output.written += direct;
      output.received += count;
      moved = true;
    });
  }
  if (reportedTail_ && !fixedTail_) {
    while (std::ranges::any_of(outputs_, [&](Output& output) { return examine(output); })) continue;
  }
  for (Output& output : outputs_) release(output);
  return moved;
}

}  // namespace trimpot
