// An instrument as samples, with an SFZ file that maps them.
#pragma once

#include "client/engine.h"
#include "io/sfz.h"
#include "project/project.h"

namespace trimpot {

struct SamplerOptions {
  std::string output;
  std::vector<int> keys, velocities;
  int highestKey = 0;  ///< The last sample reaches up to here, if that is above its own key.
  double hold = 2;     ///< Seconds for which each key is down.
  int workers = 0;     ///< 0 for as many as there are cores.
  /// Called on the caller's thread many times a second. What it throws stops the workers.
  std::function<void(std::size_t done, std::size_t all)> tick = [](std::size_t, std::size_t) {};
};

/// Adds the numbers of "36:84:3" or "40,90,127", and gives the highest that it names. Throws `InputError`.
int addMidiNumbers(std::string_view text, std::vector<int>& numbers);

/// Plays each note through the chain of `job`. No file appears until all are complete.
std::vector<SampleRegion> sampleInstrument(Project job, SamplerOptions options, Engine& engine, const Warn& warn);

}  // namespace trimpot
