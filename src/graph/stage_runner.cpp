#include "graph/stage_runner.h"

namespace trimpot {

StageRunner::StageRunner(AutomatedPlugin& stage, Ring& input, Ring* sidechain, std::vector<Output> outputs,
                         Pulse& pulse, std::function<void()> wakeOthers)
    : stage_(stage),
      input_(input),
      sidechain_(sidechain),
      outputs_(std::move(outputs)),
      wakeOthers_(std::move(wakeOthers)),
      block_(stage.instance().timing().block),
      toSkip_(stage.latency()),
      thread_(stage.plugin().context().loop, pulse) {
  findBuses();
}

void StageRunner::findBuses() {
  const Buses& buses = stage_.processor().buses();
  mainInput_ = buses.mainInput();
  sidechainInput_ = buses.sidechain();
  mainOutput_ = buses.mainOutput();
}

void StageRunner::setLimit(Frames frames) {
  if (limit_.exchange(frames) != frames) wake();
}

void StageRunner::wake() {
  ++bell_;
  bell_.notify_one();
}

void StageRunner::stop() {
  shouldPause_ = true;
  wake();
  thread_.abandon();
}

// A whole block's worth must be at hand, so that where blocks are cut never depends on how the threads happen to run.
bool StageRunner::canStep() const {
  if (!std::ranges::all_of(outputs_, [&](const Output& output) { return output.ring->room() >= block_; })) return false;
  if (isDraining_) return true;
  const int frames = nextBlock();
  return frames > 0 && written_ < limit_.load(std::memory_order_relaxed) && input_.canGive(frames) &&
         (!sidechain_ || sidechain_->canGive(frames));
}

void StageRunner::step() {
  Processor& processor = stage_.processor();
  int frames = 0;
  if (isDraining_) {
    frames = static_cast<int>(std::min<Frames>(block_, stage_.position() - written_ + toSkip_));
    stage_.drain(frames);
  } else {
    const Block block = stage_.plan(nextBlock());
    frames = block.frames;
    processor.inputs.clear(frames);
    input_.read(processor.inputs[mainInput_], frames);
    if (sidechain_) sidechain_->read(processor.inputs[sidechainInput_], frames);
    stage_.process(block);
  }
  const Frames skipped = std::min<Frames>(toSkip_, frames);
  toSkip_ -= skipped;
  written_ += frames - skipped;
  for (const auto& [bus, ring] : outputs_)
    ring->write(processor.outputs[bus < 0 ? mainOutput_ : bus], skipped, frames - skipped);
}

void StageRunner::work() {
  stage_.instance().runOn(thread_.pulse());
  Frames told = stage_.position();
  while (!isDrained()) {
    const int rung = bell_.load();
    if (shouldPause_.load(std::memory_order_relaxed)) break;
    if (!canStep()) {
      if (std::exchange(told, stage_.position()) != told || isDraining_) wakeOthers_();
      bell_.wait(rung);
      continue;
    }
    step();
    if (stage_.instance().wantsMain()) break;
    if (stage_.position() - told >= std::clamp(told / 8, Ring::batch, Ring::longestBatch)) {
      told = stage_.position();
      wakeOthers_();
    }
  }
  wakeOthers_();
}

void StageRunner::serve() {
  AudioThread& thread = thread_;
  const bool isPaused = thread.finished();
  const bool needsUpdate = stage_.idle();
  if (!isPaused) {
    if (needsUpdate && !isDraining_ && !shouldPause_.exchange(true)) wake();
    return;
  }
  prepare(needsUpdate);
  shouldPause_ = false;
  thread.start([this] { work(); });
}

bool StageRunner::runUpTo(Frames end) {
  end_ = end;
  limit_ = LaneReader::never;
  bool moved = false;
  for (prepare(stage_.idle()); canStep(); prepare(stage_.idle())) {
    stage_.instance().runAudio([this] {
      do step();
      while (!stage_.instance().wantsMain() && !isDrained() && canStep());
    });
    moved = true;
  }
  end_ = LaneReader::never;
  return moved;
}

void StageRunner::prepare(bool needsUpdate) {
  // A restart would lose what the old latency holds back, so silence brings that out first.
  isDraining_ = stage_.needsRestart() && written_ < stage_.position();
  if (needsUpdate && !isDraining_) {
    const bool restarts = stage_.needsRestart();
    stage_.update();
    if (restarts) toSkip_ = stage_.latency();
    findBuses();
  }
}

}  // namespace trimpot
