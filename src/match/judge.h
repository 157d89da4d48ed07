#pragma once

#include "analysis/sound.h"
#include "base/units.h"
#include "match/linear.h"

namespace trimpot::matching {

enum class Loss { waveform, spectral, style, own };
const char* nameOf(Loss loss);

/// Holds takes against the target. [any thread]
class Judge {
 public:
  struct Score {
    double errorDb = 0;
    /// What a search should make short. A long one is folded to a few thousand numbers, of about the same length.
    Vector residual;
  };

  /// The target must outlive it, and comes `offset` samples later than a take.
  Judge(const analysis::Sound& target, Frames offset, bool isStyle);

  const analysis::Sound& target() const { return *target_; }
  Frames offset() const { return offset_; }
  /// For each loss but `own`.
  Score score(const analysis::Sound& take, Loss loss) const;
  /// The error of the loss `waveform` alone, which is quick.
  double residualDb(const analysis::Sound& take) const;
  /// The take in the target's time, length and width.
  analysis::Sound fitted(const analysis::Sound& take) const;

 private:
  Vector differenceOf(const analysis::Sound& take) const;
  Score spectralOf(const analysis::Sound& take) const;

  const analysis::Sound* target_;
  Frames offset_;
  double energy_ = 0, floor_ = 0;
  Vector levels_, style_;
};

}  // namespace trimpot::matching
