#include "live/period_crew.h"

#include <utility>

#include "platform/audio_thread.h"
#include "platform/process.h"
#include "platform/threads.h"

namespace trimpot::live {

PeriodCrew::PeriodCrew(Graph& graph, Vitals& vitals, std::size_t plugins, int rate)
    : graph_(graph),
      rate_(rate),
      followers_(graph.followers()),
      feeders_(followers_.size()),
      waiting_(followers_.size()) {
  constexpr std::size_t mostThreads = 8;
  for (const auto& followers : followers_) {
    for (const std::size_t node : followers) ++feeders_[node];
  }
  for (auto& count : waiting_) count = -1;
  const std::size_t threads = std::min({plugins, mostThreads, static_cast<std::size_t>(usableCores())});
  helpers_.reserve(threads);
  for (std::size_t i = 1; i < threads; ++i)
    helpers_.emplace_back([this, &pulse = vitals.audio(i + 1)] { help(pulse); });
  // A thread allocates as it starts, so that must be over before anything plays.
  for (int ready = ready_; std::cmp_less(ready, helpers_.size()); ready = ready_) waitWhile(ready_, ready);
}

PeriodCrew::~PeriodCrew() {
  isEnding_ = true;
  ++bell_;
  wakeWaiters(bell_);
  for (std::thread& helper : helpers_) helper.join();
}

void PeriodCrew::help(Pulse& pulse) {
  AudioThread::adopt(pulse);
  ++ready_;
  wakeWaiters(ready_);
  waitWhile(bell_, 0);
  // The device's thread waits for a helper's node, so a helper that is less urgent would make things worse.
  if (isEnding_ || !priority_->giveToThisThread()) return;
  for (int rung = bell_; !isEnding_; rung = bell_) {
    work(pulse);
    waitWhile(bell_, rung);
  }
}

void PeriodCrew::work(Pulse& pulse) {
  while (left_ > 0) {
    bool hasPlayed = false;
    for (std::size_t node = 0; node < waiting_.size(); ++node) {
      if (int none = 0; waiting_[node] != 0 || !waiting_[node].compare_exchange_strong(none, -1)) continue;
      const double began = secondsNow();
      graph_.play(node, start_, end_, pulse);
      busy_ += secondsNow() - began;
      for (const std::size_t follower : followers_[node]) --waiting_[follower];
      --left_;
      hasPlayed = true;
    }
    if (!hasPlayed) std::this_thread::yield();
  }
}

void PeriodCrew::playTogether(Pulse& pulse) {
  if (!priority_) priority_ = ThreadPriority::ofThisThread();
  busy_ = 0;
  left_ = static_cast<int>(waiting_.size());
  // From the last, since a helper that is still awake takes a node as soon as it is free.
  for (std::size_t node = waiting_.size(); node-- > 0;) waiting_[node] = feeders_[node];
  ++bell_;
  wakeWaiters(bell_);
  work(pulse);
}

void PeriodCrew::play(Frames start, Frames end, Pulse& pulse) {
  constexpr double heavy = 0.5, light = 0.3, rise = 0.25, fall = 0.002;
  start_ = start;
  end_ = end;
  if (isTogether_) {
    playTogether(pulse);
  } else {
    const double began = secondsNow();
    for (std::size_t node = 0; node < waiting_.size(); ++node) graph_.play(node, start, end, pulse);
    busy_ = secondsNow() - began;
  }
  const double load = std::min(busy_ * rate_ / static_cast<double>(end - start), 1.0);
  load_ += (load - load_) * (load > load_ ? rise : fall);
  isTogether_ = !helpers_.empty() && load_ > (isTogether_ ? light : heavy);
}

}  // namespace trimpot::live
