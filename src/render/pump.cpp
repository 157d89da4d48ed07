#include "render/pump.h"

#include <cmath>

#include "base/input_limits.h"
#include "base/quantity.h"

namespace trimpot {
namespace {

// The most milliseconds between two of a plugin's turns on the main thread.
constexpr int servingPeriod = 20;

std::optional<Frames> fixedTailOf(const Project& project) {
  return project.tail ? std::optional(project.timing.frames(*project.tail)) : std::nullopt;
}

}  // namespace

Pump::Pump(ProjectGraph& project, ThreadPool& threads, Frames shortest)
    : project_(project),
      graph_(project.graph()),
      threads_(threads),
      timing_(project.project().timing),
      shortest_(shortest),
      sources_(project.sources()),
      outputs_(timing_.rate, fixedTailOf(project.project())) {
  if (timing_.excerpt) outputs_.cutOffAt(timing_.frames(timing_.excerpt->to));
}

void Pump::preferOneThread() {
  hasOneThread_ = sources_.isInMemory();
  if (hasOneThread_) graph_.keepRingsShort();
}

// True if a node was waiting for it.
bool Pump::servePlugins() {
  bool wasAwaited = false;
  for (auto& instance : project_.instances()) {
    const Frames latency = instance.node->latency();
    project_.withTrackOf(instance, [&] { wasAwaited = instance.node->serve(!isPoolRunning_) || wasAwaited; });
    isCompensated_ = isCompensated_ && instance.node->latency() == latency;
  }
  if (std::exchange(isCompensated_, true)) return wasAwaited;
  if (isPoolRunning_) threads_.pause();
  graph_.compensate();
  if (isPoolRunning_) threads_.start(graph_, project_.instances().size());
  return true;
}

Frames Pump::paced(Frames wanted) {
  if (!timing_.pace) return wanted;
  if (timing_.excerpt && outputs_.written() < timing_.frames(timing_.excerpt->from))
    since_ = secondsNow() - timing_.excerpt->from / *timing_.pace;
  const Frames allowed = timing_.frames(std::min((secondsNow() - since_) * *timing_.pace, limits::seconds * 2));
  isHeldByPace_ = allowed < wanted;
  return std::min(wanted, allowed);
}

// [main, or the one audio thread] True if a source moved.
bool Pump::feed() {
  const bool moved = sources_.fill(graph_), hasEnded = sources_.hasEnded();
  outputs_.extendInput(std::max(sources_.length(), hasEnded ? shortest_ : 0));
  if (hasEnded) outputs_.endInput(tail_);
  hasNewLimits_ = graph_.allow(paced(outputs_.wanted()));
  return moved;
}

// [main, or the one audio thread]
bool Pump::drain() {
  const bool moved = outputs_.drain();
  project_.context().vitals.done.store(outputs_.written(), std::memory_order_relaxed);
  return moved;
}

bool Pump::isOver() const {
  const auto hasPlayed = [&](const auto& each) { return each.node->written() >= outputs_.written(); };
  return outputs_.isFinished() && std::ranges::all_of(project_.instances(), hasPlayed);
}

// [audio] Plays until the end, until a plugin or the audio needs the main thread, or until the clock says so.
void Pump::playTurn(const Hooks& hooks, Pulse& pulse, double until) {
  while (outputs_.hasRoom() && !shouldStop_ && secondsNow() < until) {
    bool moved = feed();
    while (graph_.runOnce(pulse, [] { return true; })) moved = true;
    moved = drain() || moved;
    if (isOver()) {
      for (auto& each : project_.instances()) {
        each.plugin->instance().runOn(pulse);
        each.plugin->instance().stop();
      }
      return;
    }
    const bool isDry = sources_.isDry();
    if (moved && !(isDry && outputs_.written() == sources_.length())) continue;
    isCaughtUp_ = isDry && hooks.finishInput();
    if (!isCaughtUp_ || !hooks.takeInput()) return;
    isCaughtUp_ = false;
  }
}

// On the main thread itself if no plugin needs that meanwhile, and otherwise beside it.
void Pump::takeTurn(const Hooks& hooks) {
  HostContext& context = project_.context();
  outputs_.makeRoom();
  if (std::ranges::all_of(project_.instances(), [](auto& each) { return each.plugin->instance().canPlayOnMain(); }))
    return context.runAudio(true, [&](Pulse& pulse) { playTurn(hooks, pulse, secondsNow() + servingPeriod / 1e3); });
  AudioThread& thread = context.audioThread();
  thread.start([&] { playTurn(hooks, thread.pulse(), HUGE_VAL); });
  try {
    for (context.loop.runOnce(servingPeriod); !thread.finished(); context.loop.runOnce(servingPeriod)) {
      for (auto& instance : project_.instances()) project_.withTrackOf(instance, [&] { instance.node->serveBeside(); });
    }
  } catch (...) {
    shouldStop_ = true;
    thread.abandon();
    throw;
  }
}

Frames Pump::run(const Hooks& hooks) {
  servePlugins();
  tail_ = graph_.reportedTail();
  since_ = secondsNow();
  isPoolRunning_ = !hasOneThread_;
  if (isPoolRunning_) threads_.start(graph_, project_.instances().size());
  for (bool wasAwaited = false;; wasAwaited = servePlugins()) {
    hooks.progress(outputs_.written());
    bool moved = drain();
    moved = feed() || moved;
    if (isPoolRunning_ && (moved || hasNewLimits_ || wasAwaited)) threads_.wake();
    if (isPoolRunning_) threads_.check();
    if (isOver()) break;
    if (hasOneThread_ && graph_.mayRun()) {
      takeTurn(hooks);
      if (isOver()) break;
    } else if (!moved && !isHeldByPace_ && sources_.isDry()) {
      isCaughtUp_ = true;
    } else if (isPoolRunning_ || !moved) {
      project_.context().loop.runOnce(moved ? 0 : timing_.pace ? 1 : servingPeriod);
    }
    if (!std::exchange(isCaughtUp_, false)) continue;
    if (!hooks.awaitInput()) return outputs_.written();
    // A pause between two chunks earns no burst.
    if (timing_.pace)
      since_ = std::max(since_, secondsNow() - static_cast<double>(outputs_.written()) / timing_.rate / *timing_.pace);
  }
  finish();
  hooks.progress(outputs_.written());
  return outputs_.written();
}

void Pump::finish() {
  if (std::exchange(isPoolRunning_, false)) threads_.pause();
  for (auto& instance : project_.instances())
    project_.withTrackOf(instance, [&] { instance.plugin->finish(outputs_.written()); });
  const Warn& warn = project_.context().warn;
  if (const auto lost = graph_.lostMessages())
    warn({Code::midiLost,
          fmt::format("{} MIDI messages from plugins were lost: they came too fast, or were too long", lost)});
  if (outputs_.wasCut() && !project_.project().delivery.wraps) {
    warn({Code::tailCut,
          say("the output was not silent {} s after the input's end, and stops there. Give {} for a length of your own",
              formatNumber(Tail::limit), phrase({"--tail SECONDS", "\"tail\"", "tail=SECONDS", "tail"}))});
  }
}

}  // namespace trimpot
