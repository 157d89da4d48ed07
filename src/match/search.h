#pragma once

#include "match/leaps.h"
#include "match/takes.h"

namespace trimpot::matching {

/// Chooses the loss and the method, and spends the takes.
class Search {
 public:
  /// All must outlive it.
  Search(Takes& takes, const std::vector<FreeAxis>& axes, const analysis::Sound& target, const Options& options,
         bool isInstrument);

  /// Until the takes run out, or the target is met.
  void run();
  std::vector<bool> findUncertain();
  int takesToFindUncertain() const;
  Loss loss() const { return takes_.shown; }

 private:
  Problem problemBy(Loss loss);
  Vector randomPoint(double margin);
  std::vector<Trial> begin(Loss guide);
  void alignTo(Frames offset);
  void searchValleys(Loss guide, std::vector<Trial> starts);
  bool realign();
  void polish();

  Takes& takes_;
  const std::vector<FreeAxis>& axes_;
  const analysis::Sound& target_;
  const Options& options_;
  bool isInstrument_, isStyle_, mayMatchWaveform_;
  Random random_;
  Problem shape_;
  double firstCost_ = 0;
};

}  // namespace trimpot::matching
