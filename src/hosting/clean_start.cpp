#include "hosting/clean_start.h"

#include "platform/process.h"
#include "platform/threads.h"

namespace trimpot {
namespace {

// A copy costs about a millisecond. The first load in a process also pages the plugin's code in.
constexpr double slowLoad = 0.002, slowFirstLoad = 0.03;

}  // namespace

CleanStart::CleanStart(WorkerSide& side, InstancePool& pool, HeldWarnings& warnings)
    : side_(side), pool_(pool), warnings_(warnings) {
  pool.host().context().startFirst = [this](const auto& start) { globals_.excuse(start); };
}

Report::Start CleanStart::begin(Lineup lineup, bool isLast) {
  const auto any = [&](const auto& test) {
    return std::ranges::any_of(lineup.entries, test, &Lineup::Entry::location);
  };
  const bool isNeeded = !lineup.reuses() && any([&](const auto& location) { return neededBy.contains(location); });
  const bool hasPlayed = role_ != Role::waits;
  if (role_ >= Role::playsOnce || (hasPlayed && isNeeded) ||
      (!lineup.reuses() && any([&](const auto& location) { return reused_.contains(location); })) ||
      any([&](const auto& location) { return pool_.host().isOutdated(location); }))
    throw Unfit{};
  if (!hasPlayed) {
    const Stage shared = lineup_.sharedWith(lineup);
    if (shared < pool_.stage()) throw Unfit{};
    if (shared == Stage::instances) aheadUpTo_ = shared;  // Each take may have another sound.
  }
  lineup_ = std::move(lineup);
  if (isLast && !hasPlayed && pool_.stage() == Stage::nothing) {
    role_ = Role::playsOnce;
    return lineup_.reuses() ? Report::Start::reused : Report::Start::newInstance;
  }

  try {
    if (!isNeeded && pool_.stage() == Stage::nothing) beginHere();
    if (role_ == Role::waits) {
      descend(lineup_.knownUpTo);
      role_ = Role::playsOnce;
    }
  } catch (const WorkerSide::TakenOver&) {
    throw;
  } catch (...) {
    if (role_ == Role::waits) role_ = Role::hasFailed;
    throw;
  }
  if (role_ == Role::plays) return lineup_.reuses() ? Report::Start::reused : Report::Start::newInstance;
  const bool isCopy = pool_.host().context().leavesPluginsLoaded = copiedAt_ >= Stage::instances;
  side_.vitals().isWorkingAhead = forks_.isCopy() && loadSeconds_ > slowFirstLoad;
  return isCopy ? Report::Start::copy : Report::Start::cleanProcess;
}

// Leaves the role `plays`, unless the first take of this process turns out to be slow to load.
void CleanStart::beginHere() {
  const bool isFirst = role_ == Role::waits;
  if (isFirst && !copiedAt_) copyProcess();
  role_ = Role::plays;
  if (lineup_.reuses()) {
    for (const auto& entry : lineup_.entries) reused_.insert(entry.location);
    return;
  }
  loadSeconds_ = 0;
  load(Stage::modules);
  load(Stage::instances);
  if (!globals_.beginTake(lineup_) && !isFirst) {
    noteNeed();
    throw Unfit{};
  }
  if (HostContext& context = pool_.host().context(); globals_.hasThreadLocals()) {
    context.thread.reset();
    context.needsNewThreads = true;
  }
  if (lineup_.hasPipes && globals_.hasInherited()) throw Unfit{};
  load(lineup_.knownUpTo);
  // The machine may have been busy for one of them.
  const double seconds = std::min(loadSeconds_, std::exchange(lastLoadSeconds_, isFirst ? 0 : loadSeconds_));
  if (isFirst ? loadSeconds_ <= slowFirstLoad : seconds <= slowLoad) return;
  noteNeed();
  if (isFirst) role_ = Role::waits;
}

void CleanStart::confirm(const Timing& timing) {
  ratesAndBlocks_.emplace(timing.rate, timing.block);
  if (role_ == Role::plays && !lineup_.reuses() && globals_.hasInherited()) {
    if (ratesAndBlocks_.size() > 1) throw Unfit{};
    if (!globals_.areUntouched()) {
      noteNeed();
      throw Unfit{};
    }
  }
  warnings_.release();
}

void CleanStart::descend(Stage last) {
  for (;; load(static_cast<Stage>(static_cast<int>(pool_.stage()) + 1))) {
    if (copiedAt_ != pool_.stage()) copyProcess();
    if (pool_.stage() >= last) return;
  }
}

void CleanStart::load(Stage stage) {
  warnings_.hold();
  const double start = secondsNow();
  pool_.load(lineup_, stage);
  if (stage > Stage::modules) loadSeconds_ += secondsNow() - start;
}

// Returns in the copy, or here if none can be made.
void CleanStart::copyProcess() {
  HostContext& context = pool_.host().context();
  if (pool_.stage() > Stage::nothing) {
    if (context.pluginThreads.exist() || !forks_.wouldBeApart()) return;
    context.thread.reset();
  }
  Vitals& vitals = side_.vitals();
  const auto ended = forks_.fork();
  for (Pulse& pulse : vitals.pulses) pulse.thread = 0;
  vitals.main().thread = threadNumber();
  vitals.copy = processNumber();
  if (!ended) {
    copiedAt_ = pool_.stage();
    loadSeconds_ = 0;
    context.pluginThreads.startAnew();
  } else if (ended->wasMade) {
    goesAhead_ = ended->word == played;
    throw WorkerSide::TakenOver{};
  }
}

void CleanStart::goOn() {
  if (role_ != Role::waits) {
    unload();
    if (role_ == Role::plays) role_ = Role::hasPlayed;
    if (role_ != Role::hasPlayed && forks_.isCopy()) forks_.end(role_ == Role::playsOnce ? played : unfit);
  }
  while (std::exchange(goesAhead_, false)) {
    side_.vitals().isClearingUp = true;
    try {
      descend(std::min(aheadUpTo_, lineup_.knownUpTo));
    } catch (const WorkerSide::TakenOver&) {  // NOLINT(bugprone-empty-catch): its copy has had its turn.
    } catch (...) {
      role_ = Role::hasFailed;  // If that take is asked for, it fails again in another process, and says why.
    }
  }
  side_.vitals().isClearingUp = side_.vitals().isWorkingAhead = false;
}

void CleanStart::unload() {
  if (copiedAt_ >= Stage::instances) return;  // The original's files, for one, must stay.
  side_.vitals().isClearingUp = true;
  pool_.clear();
  pool_.kept().restoreUsed();
}

void CleanStart::giveUp() {
  if (copiedAt_ < Stage::instances) pool_.kept().clear();
  unload();
  side_.askAgain(!forks_.isCopy());
  side_.vitals().isClearingUp = false;
  forks_.end(unfit);
}

void CleanStart::noteNeed() {
  for (const auto& entry : lineup_.entries) neededBy.insert(entry.location);
}

}  // namespace trimpot
