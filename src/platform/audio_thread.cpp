#include "platform/audio_thread.h"

#include "base/no_denormals.h"
#include "platform/threads.h"

namespace trimpot {

AudioThread::AudioThread(RunLoop& loop, Pulse& pulse)
    : loop_(loop), pulse_(pulse), thread_([this, &pulse] {
        nameThisThread("trimpot audio");
        adopt(pulse);
        serve();
      }) {}

AudioThread::~AudioThread() {
  abandon();
  phase_ = ending;
  wakeWaiters(phase_);
  thread_.join();
}

void AudioThread::adopt(Pulse& pulse) {
  pulse.thread = threadNumber();
  NoDenormals::fromNowOn();
}

void AudioThread::serve() {
  for (waitWhile(phase_, idle); phase_ != ending; waitWhile(phase_, idle)) {
    try {
      task_();
    } catch (...) {
      thrown_ = std::current_exception();
    }
    phase_ = idle;
    wakeWaiters(phase_);
    loop_.wake();
  }
}

void AudioThread::start(std::function<void()> task) {
  task_ = std::move(task);
  phase_ = working;
  wakeWaiters(phase_);
}

bool AudioThread::finished() {
  if (phase_ == working) return false;
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
  return true;
}

void AudioThread::run(std::function<void()> task) {
  start(std::move(task));
  try {
    while (!finished()) loop_.runOnce(100);
  } catch (...) {
    abandon();
    throw;
  }
}

void AudioThread::abandon() {
  waitWhile(phase_, working);
  thrown_ = nullptr;
}

}  // namespace trimpot
