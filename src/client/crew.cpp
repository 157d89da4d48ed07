#include "client/crew.h"

namespace trimpot {

Crew::~Crew() {
  if (process_ != processNumber()) return;
  {
    const std::scoped_lock lock(shared_->mutex);
    shared_->isStopped = true;
  }
  shared_->changed.notify_all();
  for (std::thread& thread : shared_->threads) thread.join();
}

void Crew::requireOwnProcess() const {
  if (process_ != processNumber())
    fail("these takes belong to the process that started them. Start others in the forked one");
}

void Crew::add(std::packaged_task<void()> task) {
  requireOwnProcess();
  if (std::ssize(shared_->threads) < width_) shared_->threads.emplace_back(serve, shared_);
  {
    const std::scoped_lock lock(shared_->mutex);
    shared_->tasks.push_back(std::move(task));
  }
  shared_->changed.notify_one();
}

void Crew::serve(const std::shared_ptr<Shared>& shared) {
  for (;;) {
    std::unique_lock lock(shared->mutex);
    shared->changed.wait(lock, [&] { return shared->isStopped || !shared->tasks.empty(); });
    if (shared->isStopped) return;
    auto task = std::move(shared->tasks.front());
    shared->tasks.pop_front();
    lock.unlock();
    task();
  }
}

}  // namespace trimpot
