#include "platform/run_loop.h"

#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "base/fail.h"

namespace trimpot {

struct RunLoop::Source {
  std::function<void(Readiness)> callback;
  int fd = -1;
  short events = 0;
  double period = 0;
  double due = HUGE_VAL;
};

double secondsNow() {
  timespec now{};
  ::clock_gettime(CLOCK_MONOTONIC, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

RunLoop::RunLoop() : waker_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!waker_) fail<Code::system>("cannot start a run loop: too many files are open. Raise the limit with ulimit -n");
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
  const auto events = static_cast<short>((wanted.read ? POLLIN : 0) | (wanted.write ? POLLOUT : 0));
  return add({.callback = std::move(callback), .fd = fd, .events = events});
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
  std::vector<pollfd> polled;
  for (const auto& entry : sources) {
    const auto source = entry.lock();
    polled.push_back(source ? pollfd{source->fd, source->events, 0} : pollfd{-1, 0, 0});
    if (source) wait = std::min(wait, std::ceil((source->due - secondsNow()) * 1000));
  }
  polled.push_back({waker_.get(), POLLIN, 0});
  ::poll(polled.data(), polled.size(), static_cast<int>(std::max(wait, 0.0)));

  if (eventfd_t wakes = 0; polled.back().revents) ::eventfd_read(waker_.get(), &wakes);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const auto source = sources[i].lock();
    if (!source) continue;
    if (const auto ready = polled[i].revents; ready & POLLNVAL) {
      source->fd = -1;  // Closed without being unregistered.
    } else if (ready) {
      call(*source, {(ready & POLLIN) != 0, (ready & POLLOUT) != 0, (ready & (POLLERR | POLLHUP)) != 0});
    } else if (const double now = secondsNow(); now >= source->due) {
      source->due = now + source->period;
      call(*source, {});
    }
  }
}

bool RunLoop::hasSources() {
  const std::scoped_lock lock(mutex_);
  return !std::ranges::all_of(sources_, [](const auto& source) { return source.expired(); });
}

std::vector<int> RunLoop::watchedForReading() {
  const std::scoped_lock lock(mutex_);
  std::vector<int> descriptors;
  for (const auto& entry : sources_) {
    if (const auto source = entry.lock(); source && (source->events & POLLIN)) descriptors.push_back(source->fd);
  }
  return descriptors;
}

void RunLoop::wake() { ::eventfd_write(waker_.get(), 1); }

}  // namespace trimpot
