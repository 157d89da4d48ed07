#pragma once

#include <vector>

#include "model/automation.h"

namespace trimpot {

/// Where in the music a moment lies. Beats are quarter notes.
struct MusicalTime {
  double beats = 0;
  double bpm = 120;
  double barStart = 0;  ///< In beats.
  int bar = 0;          ///< From 0.
  int numerator = 4;
  int denominator = 4;
  double countOffset = 0;

  /// The beats so far, each in the unit of its own signature.
  double count() const { return beats * denominator / 4 + countOffset; }
};

/// Tempo and time signature over time; 120 bpm in 4/4 until told otherwise.
class TempoMap {
 public:
  /// Changes of tempo are added in order of time. One at the place of the last replaces it.
  void setTempo(double beats, double bpm);
  /// Goes from the last change of tempo to `bpm` on a line over beats, or over seconds.
  void rampToBeat(double beats, double bpm);
  void rampToSecond(double seconds, double bpm);
  /// Signatures are added in order of time too, each after the ramp that it falls into.
  void setSignature(double beats, int numerator, int denominator);

  /// A time in bars as one in beats; any other stays as it is. Throws `InputError` for a beat that its bar lacks.
  Time withoutBars(Time time) const;
  double secondsAt(double beats) const;
  MusicalTime at(double seconds) const;  ///< [audio]

  /// The moments after 0, in seconds, at which tempo or signature changes.
  std::vector<double> changes() const;

 private:
  struct Section {
    double seconds = 0;
    MusicalTime start;
    double slope = 0;  // In bpm for each beat, or for each second.
    bool slopesByBeat = false;

    double secondsAt(double beats) const;
    MusicalTime at(double moment) const;
  };
  std::size_t splitAt(double beats);

  std::vector<Section> sections_{1};
};

}  // namespace trimpot
