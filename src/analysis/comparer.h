// Two sounds of any length, compared in constant memory.
#pragma once

#include <optional>

#include "analysis/alignment.h"
#include "analysis/sound.h"
#include "analysis/spectrum.h"

namespace trimpot::analysis {

struct Comparison {
  /// The levels of A and B, and of what is left when one is taken from the other, at one time or in one band.
  struct Levels {
    double at = 0;  ///< Seconds or hertz.
    double a = 0, b = 0, residual = 0;
  };

  // All levels are in decibels.
  double residual = 0;  ///< Its RMS, against A's.
  double peak = 0;      ///< Of the residual, against full scale.
  double peakOfA = 0;
  double gain = 0;  ///< B's RMS, against A's.
  std::optional<Frames> firstDifference;
  Frames worstFrame = 0;
  Alignment alignment;  ///< Of the first seconds that differ.
  std::vector<Levels> times, bands;
  /// Where the levels are furthest apart, of the bands and of the quarter seconds that can be heard.
  Levels worstBand, worstTime;

  double spectral() const { return std::max(std::abs(worstBand.b - worstBand.a), std::abs(worstTime.b - worstTime.a)); }
};

class Comparer {
 public:
  /// The first difference is the first sample beyond `threshold`, or if there is none the first at all. Without
  /// `needsAllBands`, they tell only of the first minute that differs, which saves most of the time.
  Comparer(int rate, double threshold, bool needsAllBands);

  /// The next piece of each, of one length and width. Pieces of over a second serve best.
  void add(const Sound& a, const Sound& b);
  Comparison finish() const;

 private:
  struct Energies {
    double a = 0, b = 0, residual = 0, count = 0;
    void operator+=(const Energies& other) {
      *this = {a + other.a, b + other.b, residual + other.residual, count + other.count};
    }
    Comparison::Levels levelsAt(double place) const;
  };
  Energies addChannel(std::span<const float> a, std::span<const float> b);
  void addSpectra(const Sound& a, const Sound& b);
  std::vector<Comparison::Levels> timesOf(double leastSeconds) const;
  std::vector<Comparison::Levels> bands() const;

  int rate_;
  double threshold_;
  bool needsAllBands_;
  Frames frames_ = 0, analysed_ = 0, bucketFrames_ = 64;
  std::vector<Energies> buckets_, bins_;
  Spectrum spectrum_;
  double peak_ = 0, peakOfA_ = 0;
  Frames worstFrame_ = 0, firstBeyond_ = INT64_MAX, firstAtAll_ = INT64_MAX;
  std::size_t excerptChannel_ = 0;
  std::vector<float> excerptA_, excerptB_;
};

}  // namespace trimpot::analysis
