#include "hosting/plugin_instance.h"

#include "base/quantity.h"

namespace trimpot {
namespace {

// A handover to the main thread costs about as much as this many samples, and some plugins ask after every block.
// They get a burst at once, and then only as many as their samples pay for; the rest are served beside the audio.
constexpr Frames handoverCost = 2048, handoverBurst = 32;

}  // namespace

PluginInstance::PluginInstance(std::unique_ptr<Plugin> plugin, const Timing& timing)
    : setup{.rate = timing.rate, .maxFrames = timing.block, .offline = timing.offline},
      plugin_(std::move(plugin)),
      label_(plugin_->info().name),
      timing_(timing),
      patience_(handoverCost * handoverBurst),
      blockSeconds_(timing.timedBlocks) {
  plugin_->context().vitals.rate = timing.rate;
  setup.offline = timing.offline && !plugin_->needsRealTime();
  watchThreads([](PluginThreads& threads, double seconds) { return threads.finishStarting(seconds, {}); });
}

PluginInstance::~PluginInstance() {
  try {
    deactivate();
  } catch (...) {  // NOLINT(bugprone-empty-catch): only a plugin that has already failed is still active here.
  }
  if (plugin_ && plugin_->context().leavesPluginsLoaded) std::ignore = plugin_.release();
}

void PluginInstance::tellRate() {
  if (knowsRate_) return;
  activate();
  // What a VST3 moves as it is first activated, it reports with its first block, and so would undo what is set
  // meanwhile.
  if (plugin_->hasSeparateController()) {
    runAudio([this] {
      process({});
      stop();
    });
  }
  deactivate();
  idle();
}

void PluginInstance::activate() {
  deactivate();
  const auto older = plugin_->context().pluginThreads.list();
  const auto start = [this] { processor_ = plugin_->activate(setup); };
  knowsRate_ ? start() : plugin_->context().startFirst(start);
  watchThreads([&](PluginThreads& threads, double seconds) { return threads.finishStarting(seconds, older); });
  played_ = 0;
  knowsRate_ = true;
  if (timing_.offline && waitsForCallbacks_) findQueues();
  finishCallbacks();
  plugin_->mailbox().take(Change::latency);
  readLatency();
  changes &= ~(Change::restart | Change::reload);
  isBeingServed_ = false;
}

void PluginInstance::rereadParameters() {
  plugin_->mailbox().request(Change::parameters);
  idle();
}

Frames PluginInstance::readLatency() { return latency_ = processor_->latency(); }

// A state may bring a queue too, in a plugin that hosts others.
void PluginInstance::findQueues() {
  HostContext& context = plugin_->context();
  context.mayHaveMessageQueue =
      queues_.emplace(context.loop, context.mayHaveMessageQueue || hasLoadedState_).hasMessageQueue();
}

// False if there were none.
bool PluginInstance::finishCallbacks() {
  constexpr double longest = 5;
  if (!queues_ || !queues_->isBusy()) return false;
  if (queues_->finish(longest)) return true;
  queues_.reset();
  waitsForCallbacks_ = false;
  plugin_->context().warn({Code::stillWorking, say("{}: a plugin's callbacks kept running for {} s, so the render no "
                                                   "longer waits for them. If a change is heard "
                                                   "late, give {} 1",
                                                   plugin_->info().name, longest, option("pace"))});
  return true;
}

void PluginInstance::watchThreads(const std::function<bool(PluginThreads&, double seconds)>& finish) {
  constexpr double longest = 5, forRestless = 0.002;
  HostContext& context = plugin_->context();
  const bool isRestless = context.restlessPlugins.contains(plugin_->info().id);
  if (finish(context.pluginThreads, isRestless ? forRestless : longest)) return;
  context.restlessPlugins.insert(plugin_->info().id);
  if (timing_.loadWait > 0 || std::exchange(hasToldOfThreads_, true)) return;
  context.warn(
      {Code::stillWorking,
       say("{}: a plugin's own thread keeps working, so the render does not wait for it. If it is still loading, give "
           "it time with {}",
           plugin_->info().name, option("load_wait"))});
}

void PluginInstance::awaitThreads() { watchThreads(&PluginThreads::finish); }

void PluginInstance::awaitPolling() {
  watchThreads(&PluginThreads::finishPolling);
  catchUp();
}

void PluginInstance::deactivate() {
  if (!processor_) return;
  if (isStarted_) runAudio([this] { stop(); });
  processor_.reset();
}

void PluginInstance::stop() {
  if (!std::exchange(isStarted_, false)) return;
  static constexpr Label stopping("stopping");
  const Busy busy(*pulse_, label_, stopping);
  processor_->stop();
}

std::unique_ptr<Plugin> PluginInstance::release() {
  deactivate();
  plugin_->listener = {};
  return std::move(plugin_);
}

bool PluginInstance::canPlayOnMain() {
  HostContext& context = plugin_->context();
  return context.mayPlayOnMain && queues_ && !queues_->hasMessageQueue() && !context.loop.hasSources();
}

void PluginInstance::runAudio(const std::function<void()>& task) {
  plugin_->context().runAudio(canPlayOnMain(), [&](Pulse& pulse) {
    runOn(pulse);
    task();
  });
}

void PluginInstance::process(const Block& block) {
  static constexpr Label processing("processing audio");
  const Busy busy(*pulse_, label_, processing);
  if (clearsOutputs) processor_->outputs.clear(block.frames);
  played_ += block.frames;
  patience_ = std::min(patience_ + block.frames, handoverCost * handoverBurst);
  isStarted_ = isStarted_ || processor_->start();
  const bool isTimed = block.transport.playing && block.transport.position >= 0 &&
                       block.transport.position < timing_.timedBlocks * Frames{timing_.block};
  const double start = isTimed ? secondsNow() : 0;
  if (!isStarted_) {
    refusal_ = "to start processing audio";
  } else if (!processor_->process(block)) {
    refusal_ = "a block while processing audio";
  }
  if (isTimed) blockSeconds_[block.transport.position / timing_.block] += secondsNow() - start;
  if (queues_ && !block.events.empty()) queues_->noteEvents();
}

// A request passes from a queue to the mailbox to the main thread, and is looked for in that order, so none slips by.
bool PluginInstance::wantsMain() {
  const bool hasCallbacks = queues_ && queues_->isBusy();
  const auto& mailbox = plugin_->mailbox();
  const unsigned requests = mailbox.requests();
  bool wants = hasCallbacks || (requests & (Change::urgent | Change::values)) || isBeingServed_ ||
               refusal_.load(std::memory_order_relaxed) || (setup.reportsEdits && mailbox.isFillingUp());
  if (!wants && (requests & Change::callback) && patience_ >= handoverCost) {
    patience_ -= handoverCost;
    wants = true;
  }
  if (wants) isWaitingForMain_ = true;
  return wants;
}

void PluginInstance::serve() {
  isBeingServed_ = true;
  changes |= plugin_->idle();
  if ((changes & Change::latency) && processor_ && processor_->latency() != latency_) changes |= Change::restart;
  changes &= ~(Change::latency | Change::pause);
  isBeingServed_ = (changes & (Change::restart | Change::midi)) != 0;
}

void PluginInstance::idle() {
  if (const char* refusal = refusal_) {
    const Frames position = position_;
    fail<Code::refused>("{} refused {}, at {} (sample {})", plugin_->info().name, refusal,
                        formatClock(static_cast<double>(position) / timing_.rate), position);
  }
  if (!isWaitingForMain_.exchange(false)) return serve();
  catchUp();
}

// A controller may share its values with the processor, as iPlug2's does. To tell it one while blocks bring newer ones
// would overwrite those, so offline the audio pauses first.
void PluginInstance::idleBesideAudio() {
  if (!timing_.offline || !plugin_->hasSeparateController()) return idle();
  constexpr double period = 0.02;
  const bool hasNews = plugin_->isControllerBehind() || plugin_->mailbox().requests() != 0;
  if (!hasNews || secondsNow() < lastPause_ + period) return;
  lastPause_ = secondsNow();
  plugin_->mailbox().request(Change::pause);
}

void PluginInstance::catchUp() {
  finishCallbacks();
  serve();
  if (finishCallbacks()) serve();  // Those of a controller that has just been told of a value.
}

// False if the plugin asked for a restart before the end.
bool PluginInstance::rollSilence(Frames frames, const MusicalTime& music, std::span<const Event> events) {
  // Short blocks, so that a plugin which glides a step a block gets as far at every block size.
  constexpr int shortBlock = 64;
  const int length =
      timing_.split ? std::min(timing_.block, std::clamp(timing_.resolution, 32, shortBlock)) : timing_.block;
  // Work for a thread of the plugin's own mostly starts in the first blocks. Its result is given the rest to glide in.
  constexpr int growth = 4;
  int blocks = 0, nextLook = 1;
  awaitThreads();
  do {
    const bool hasThreads = blocks == 0 || plugin_->context().pluginThreads.exist();
    runAudio([&] {
      do {
        processor_->inputs.clear(length);
        process({length, {.music = music}, std::exchange(events, {})});
        frames -= length;
      } while ((++blocks < nextLook || !hasThreads) && !wantsMain() && frames > 0);
    });
    if (blocks >= nextLook || frames <= 0) {
      awaitThreads();
      nextLook = blocks * growth;
      isWaitingForMain_ = true;  // The threads may have left callbacks.
    }
    idle();
    if (changes & Change::restart) return false;
  } while (frames > 0);
  return true;
}

void PluginInstance::preroll(const MusicalTime& music, std::span<const Event> events) {
  roll(timing_.frames(timing_.preroll.value_or(Timing::usualPreroll)), music, events);
}

void PluginInstance::roll(Frames frames, const MusicalTime& music, std::span<const Event> events) {
  constexpr int mostRestarts = 4;
  if (!processor_ && (changes & Change::restart)) {
    // A VST3 controller asks as soon as it has a value, which its processor gets only with a block.
    activate();
    rollSilence(1, music, {});
    changes |= Change::restart;
  }
  for (int restarts = 0; restarts < mostRestarts; ++restarts) {
    if (!processor_ || (changes & Change::restart)) activate();
    if (!rollSilence(frames, music, events)) continue;
    if (!plugin_->restoreProgress()) return;
    awaitRestore([&] { rollSilence(1, music, {}); });
  }
  if (changes & Change::restart) activate();
}

void PluginInstance::awaitRestore(const std::function<void()>& meanwhile) {
  double since = secondsNow();
  for (auto last = plugin_->restoreProgress(); last;) {
    plugin_->context().loop.runOnce(5);
    meanwhile();
    idle();
    const auto progress = plugin_->restoreProgress();
    if (std::exchange(last, progress) != progress) since = secondsNow();
    if (secondsNow() - since > timing_.timeout) {
      fail<Code::hung>(
          "{} hung while loading a state: no progress for {} s. If it is only slow, give it a longer "
          "timeout ({})",
          plugin_->info().name, formatNumber(timing_.timeout), option("timeout"));
    }
  }
}

void PluginInstance::settle() {
  hasLoadedState_ = true;
  preroll();
  // A plugin with timers may finish a load in one of them.
  constexpr double timerWait = 0.1;
  auto& loop = plugin_->context().loop;
  const double end = secondsNow() + std::max(timing_.loadWait, loop.hasSources() ? timerWait : 0);
  while (secondsNow() < end) {
    loop.runOnce(5);
    if (!rollSilence(1, {}, {})) activate();
  }
  awaitRestore([&] { rollSilence(1, {}, {}); });
  plugin_->refreshValues();
  if (plugin_->reloadIfStale()) return settle();
  deactivate();
  idle();
}

}  // namespace trimpot
