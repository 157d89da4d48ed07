#pragma once

#include <string>
#include <vector>

#include "model/envelope.h"

namespace trimpot {

/// Waveforms above parameter lanes, on one time axis.
struct Plot {
  struct Wave {
    std::string name;
    Envelope samples;  ///< Of all channels together.
  };
  struct Tick {
    double at = 0;  ///< Normalised.
    std::string text;
  };
  struct Lane {
    std::string name;
    Envelope values;           ///< Normalised, a value for every sample.
    double low = 0, high = 1;  ///< The part of the travel that is shown.
    std::vector<Tick> ticks;
    bool isMeter = false;
  };

  std::string title;
  int rate = 0;
  Frames length = 0;
  std::vector<Wave> waves;
  std::vector<Lane> lanes;
};

std::string toSvg(const Plot& plot);

}  // namespace trimpot
