#pragma once

#include "hosting/globals_watch.h"
#include "hosting/held_warnings.h"
#include "hosting/instance_pool.h"
#include "platform/forks.h"
#include "project/report.h"

namespace trimpot {

/// Gives each take plugins that no earlier take has touched. [main]
///
/// Plugins that are quick to make and leave their globals alone get new instances in one process. For the others the
/// process is copied after each stage of loading, as long as a copy would be a true one. The last copy does the other
/// stages, plays one take and ends, and its original makes the next.
class CleanStart {
 public:
  /// Thrown by `begin` and `confirm` if this process cannot give the take a clean start. `giveUp` must follow.
  struct Unfit {};

  CleanStart(WorkerSide& side, InstancePool& pool, HeldWarnings& warnings);

  /// Returns in the process that is to play the take. One that has a copy do that throws `WorkerSide::TakenOver`.
  Report::Start begin(Lineup lineup, bool isLast);
  /// Once the take's plugins have started.
  void confirm(const Timing& timing);
  /// Has the caller ask again, and ends this process.
  [[noreturn]] void giveUp();
  /// After each answer. It may end the process.
  void goOn();

  std::set<std::string> neededBy;  ///< See `Lessons::needCleanStart`.

 private:
  using Stage = Lineup::Stage;
  enum Word : char { played, unfit };

  void beginHere();
  void descend(Stage last);
  void load(Stage stage);
  void copyProcess();
  void noteNeed();
  void unload();

  WorkerSide& side_;
  InstancePool& pool_;
  HeldWarnings& warnings_;
  Forks forks_;
  GlobalsWatch globals_;
  Lineup lineup_;
  std::set<std::pair<int, int>> ratesAndBlocks_;  // Of the takes that this process has begun.
  std::set<std::string> reused_;                  // Their globals have been touched unwatched.
  Stage aheadUpTo_ = Stage::sounds;
  std::optional<Stage> copiedAt_;  // Nothing in the first process.
  enum class Role { waits, plays, hasPlayed, playsOnce, hasFailed } role_ = Role::waits;
  bool goesAhead_ = false;
  double loadSeconds_ = 0, lastLoadSeconds_ = 0;
};

}  // namespace trimpot
