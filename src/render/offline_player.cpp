#include "render/offline_player.h"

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

OfflinePlayer::OfflinePlayer(ProjectGraph& project, ThreadPool& threads, Frames shortest)
    : project_(project),
      graph_(project.graph()),
      threads_(threads),
      timing_(project.project().timing),
      shortest_(shortest),
      sources_(project.sources()),
      outputs_(timing_.rate, fixedTailOf(project.project())) {
  if (timing_.excerpt) outputs_.cutOffAt(timing_.frames(timing_.excerpt->to));
}

// True if a node was waiting for it.
bool OfflinePlayer::servePlugins(bool isRunning) {
  bool wasAwaited = false;
  for (auto& instance : project_.instances()) {
    const Frames latency = instance.node->latency();
    project_.withTrackOf(instance, [&] { wasAwaited = instance.node->serve(!isRunning) || wasAwaited; });
    isCompensated_ = isCompensated_ && instance.node->latency() == latency;
  }
  if (std::exchange(isCompensated_, true)) return wasAwaited;
  if (isRunning) threads_.pause();
  graph_.compensate();
  if (isRunning) threads_.start(graph_, project_.instances().size());
  return true;
}

// `since` is when time 0 would have been on the clock, had all been paced.
Frames OfflinePlayer::paced(Frames wanted, double& since) const {
  if (!timing_.pace) return wanted;
  if (timing_.excerpt && outputs_.written() < timing_.frames(timing_.excerpt->from))
    since = secondsNow() - timing_.excerpt->from / *timing_.pace;
  const double allowed = std::min((secondsNow() - since) * *timing_.pace, limits::seconds * 2);
  return std::min(wanted, timing_.frames(allowed));
}

bool OfflinePlayer::isOver() const {
  const auto hasPlayed = [&](const auto& each) { return each.node->written() >= outputs_.written(); };
  return outputs_.isFinished() && std::ranges::all_of(project_.instances(), hasPlayed);
}

void OfflinePlayer::noteMemorySinks() {
  playsAlone_ = project_.instances().size() == 1 && !timing_.pace && sources_.isInMemory();
  if (playsAlone_) graph_.keepRingsShort();
}

bool OfflinePlayer::feed() {
  bool moved = false;
  while (sources_.fill(graph_, false)) moved = true;
  outputs_.extendInput(sources_.length());
  graph_.allow(sources_.length());
  return moved;
}

bool OfflinePlayer::runNodes(Pulse& pulse) {
  bool moved = false;
  while (graph_.runOnce(pulse, [] { return true; })) moved = true;
  return moved;
}

bool OfflinePlayer::canPlayOnMain() {
  return std::ranges::all_of(project_.instances(), [](auto& each) { return each.plugin->instance().canPlayOnMain(); });
}

void OfflinePlayer::runAudio(const std::function<void(Pulse&)>& task) {
  project_.context().runAudio(canPlayOnMain(), task);
}

void OfflinePlayer::advance(const std::function<void()>& beforeTurn) {
  for (bool moved = true; moved;) {
    servePlugins(false);
    moved = feed();
    beforeTurn();
    if (graph_.mayRun()) runAudio([&](Pulse& pulse) { moved = runNodes(pulse) || moved; });
    moved = outputs_.drain() || moved;
  }
}

void OfflinePlayer::advanceAlone(Pulse& pulse) {
  feed();
  runNodes(pulse);
  outputs_.drain();
}

bool OfflinePlayer::exchangeAudio(Frames tail) {
  const bool moved = sources_.fill(graph_);
  outputs_.extendInput(std::max(sources_.length(), shortest_));
  if (sources_.hasEnded()) outputs_.endInput(tail);
  return outputs_.drain() || moved;
}

void OfflinePlayer::runInPool(Frames tail, const std::function<void(Frames)>& progress) {
  double since =
      secondsNow() - (timing_.pace ? static_cast<double>(outputs_.written()) / timing_.rate / *timing_.pace : 0);
  threads_.start(graph_, project_.instances().size());
  for (bool moved = exchangeAudio(tail); !isOver(); moved = exchangeAudio(tail)) {
    const bool mayGoFurther = graph_.allow(paced(outputs_.wanted(), since));
    if (moved || mayGoFurther) threads_.wake();
    threads_.check();
    if (servePlugins(true)) threads_.wake();
    progress(outputs_.written());
    project_.context().loop.runOnce(moved ? 0 : timing_.pace ? 1 : servingPeriod);
  }
  threads_.pause();
}

// [audio] Plays until the end, until the plugin or the audio needs the main thread, or until the clock says so.
void OfflinePlayer::takeTurn(Frames tail, Pulse& pulse, double until) {
  for (bool moved = true; moved && outputs_.hasRoom() && !shouldStop_ && secondsNow() < until;) {
    if (sources_.wouldWait(graph_)) return;
    moved = exchangeAudio(tail);
    if (isOver()) {
      PluginInstance& instance = project_.instances().front().plugin->instance();
      instance.runOn(pulse);
      return instance.stop();
    }
    moved = graph_.allow(outputs_.wanted()) || moved;
    moved = runNodes(pulse) || moved;
  }
}

void OfflinePlayer::takeTurnBeside(Frames tail) {
  HostContext& context = project_.context();
  AudioThread& thread = context.audioThread();
  auto& instance = project_.instances().front();
  thread.start([&] { takeTurn(tail, thread.pulse(), HUGE_VAL); });
  try {
    for (context.loop.runOnce(servingPeriod); !thread.finished(); context.loop.runOnce(servingPeriod))
      project_.withTrackOf(instance, [&] { instance.node->serveBeside(); });
  } catch (...) {
    shouldStop_ = true;
    thread.abandon();
    throw;
  }
}

void OfflinePlayer::runAlone(Frames tail) {
  for (;; servePlugins(false)) {
    outputs_.makeRoom();
    if (sources_.wouldWait(graph_)) sources_.fill(graph_);
    if (canPlayOnMain()) {
      runAudio([&](Pulse& pulse) { takeTurn(tail, pulse, secondsNow() + servingPeriod / 1e3); });
    } else {
      takeTurnBeside(tail);
    }
    if (isOver()) return;
  }
}

Frames OfflinePlayer::run(const std::function<void(Frames)>& progress) {
  servePlugins(false);
  const Frames tail = graph_.reportedTail();
  playsAlone_ ? runAlone(tail) : runInPool(tail, progress);
  for (auto& instance : project_.instances())
    project_.withTrackOf(instance, [&] { instance.plugin->finish(outputs_.written()); });
  progress(outputs_.written());
  const Warn& warn = project_.context().warn;
  if (const auto lost = graph_.lostMessages())
    warn(fmt::format("{} MIDI messages from plugins were lost: they came too fast, or were too long", lost));
  if (outputs_.wasCut()) {
    warn(say("the output was not silent {} s after the input's end, and stops there. Give {} for a length of your own",
             formatNumber(Tail::limit), phrase({"--tail SECONDS", "\"tail\"", "tail=SECONDS", "tail"})));
  }
  return outputs_.written();
}

}  // namespace trimpot
