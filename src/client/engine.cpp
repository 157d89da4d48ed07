#include "client/engine.h"

namespace trimpot {

void Engine::Seat::endWorker(Supervision supervision) {
  supervision.timeout = timeout;
  lessons.clear();
  for (auto* worker : {&player, &relief, &inspector}) {
    if (const auto ending = std::move(*worker)) ending->close(supervision);
  }
}

Engine::Pool& Engine::pool() {
  Pool* known = current_;
  if (known->process == processNumber()) return *known;
  auto own = std::make_unique<Pool>();
  if (current_.compare_exchange_strong(known, own.get())) known->heir = std::move(own);
  return *current_;
}

// The first that is free, so that one thread keeps meeting the worker that has its plugins loaded.
std::shared_ptr<Engine::Seat> Engine::lend() {
  Pool& own = pool();
  const std::scoped_lock lock(own.mutex);
  for (const auto& seat : own.seats) {
    if (seat->change(Seat::Use::free, Seat::Use::busy)) return seat;
  }
  return own.seats.emplace_back(std::make_shared<Seat>());
}

bool Engine::isBusy() {
  Pool& own = pool();
  const std::scoped_lock lock(own.mutex);
  return std::ranges::any_of(own.seats, [](const auto& seat) { return seat->use == Seat::Use::busy; });
}

void Engine::close(const Supervision& supervision) {
  isClosed_ = true;
  endWorkers(supervision, true);
}

void Engine::endWorkers(const Supervision& supervision, bool pausedToo) {
  using enum Seat::Use;
  std::vector<std::shared_ptr<Seat>> taken;
  {
    Pool& own = pool();
    const std::scoped_lock lock(own.mutex);
    for (const auto& seat : own.seats) {
      if (seat->change(free, ended) || (pausedToo && seat->change(paused, ended))) taken.push_back(seat);
    }
    std::erase_if(own.seats, [](const auto& seat) { return seat->use == ended; });
  }
  for (const auto& seat : taken) seat->endWorker(supervision);
}

}  // namespace trimpot
