#include "platform/run_loop.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "platform/vitals.h"

namespace trimpot {

struct RunLoop::Source {
  std::function<void(Readiness)> callback;
  int fd = -1;
  Readiness wanted;
  double period = 0;
  double due = HUGE_VAL;
};

RunLoop::RunLoop(Pulse* pulse) : pulse_(pulse) {
  if (waker_.descriptor() < 0)
    fail<Code::system>("cannot start a run loop: too many files are open. Raise the limit with ulimit -n");
}

RunLoop::Registration RunLoop::add(Source source) {
  auto registration = std::make_shared<Source>(std::move(source));
  const std::scoped_lock lock(mutex_);
  sources_.push_back(registration);
  return registration;
}

RunLoop::Registration RunLoop::every(int milliseconds, std::function<void()> callback) {
  const double period = std::max(milliseconds, 1) / 1000.0;
  return add({.callback = [callback = std::move(callback)](Readiness) { callback(); },
              .period = period,
              .due = secondsNow() + period});
}

RunLoop::Registration RunLoop::watch(int fd, Readiness wanted, std::function<void(Readiness)> callback) {
  return add({.callback = std::move(callback), .fd = fd, .wanted = wanted});
}

void RunLoop::call(Source& source, Readiness readiness) {
  ++callbacks_;
  try {
    source.callback(readiness);
  } catch (...) {
    --callbacks_;
    throw;
  }
  --callbacks_;
}

void RunLoop::runOnce(int milliseconds) {
  std::vector<std::weak_ptr<Source>> sources;
  {
    const std::scoped_lock lock(mutex_);
    std::erase_if(sources_, [](const auto& source) { return source.expired(); });
    sources = sources_;
  }
  double wait = milliseconds;
  std::vector<Watch> watches;
  for (const auto& entry : sources) {
    const auto source = entry.lock();
    watches.push_back(source ? Watch{source->fd, source->wanted} : Watch{});
    if (source) wait = std::min(wait, std::ceil((source->due - secondsNow()) * 1000));
  }
  await(watches, static_cast<int>(std::max(wait, 0.0)));
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const auto source = sources[i].lock();
    if (!source) continue;
    if (const auto ready = watches[i].ready; watches[i].isClosed) {
      source->fd = -1;  // Closed without being unregistered.
    } else if (ready.read || ready.write || ready.error) {
      call(*source, ready);
    } else if (const double now = secondsNow(); now >= source->due) {
      source->due = now + source->period;
      call(*source, {});
    }
  }
}

bool RunLoop::hasSources() {
  const std::scoped_lock lock(mutex_);
  return !std::ranges::all_of(sources_, [](const auto& source) { return source.expired(); }) || hasWindows();
}

std::vector<int> RunLoop::watchedForReading() {
  const std::scoped_lock lock(mutex_);
  std::vector<int> descriptors;
  for (const auto& entry : sources_) {
    if (const auto source = entry.lock(); source && source->wanted.read) descriptors.push_back(source->fd);
  }
  return descriptors;
}

void RunLoop::showLife() {
  if (pulse_) pulse_->beat();
}

void RunLoop::wake() { waker_.wake(); }

}  // namespace trimpot
