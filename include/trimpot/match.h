// The settings that make a given sound. docs/match.md describes the search and its figures.
#pragma once

#include "trimpot/device.h"

namespace trimpot {

struct FreeParameter {
  std::string name;       ///< `*` stands for any text.
  std::string low, high;  ///< Both or neither.
  std::size_t place = 0;  ///< Of the plugin in its chain.
};

struct MatchOptions {
  std::vector<FreeParameter> free;  ///< Without any, all that shape the sound.
  std::optional<int> takes;
  int seed = 0;
  std::string loss;  ///< "waveform", "spectral" or "style"; without one, it chooses.
  /// In place of that; less is better. It is called on this thread.
  std::function<double(const Audio& take, const Audio& target)> ownLoss;
  int workers = 0;  ///< 0 is the number of cores.
  /// Without a length or a plot. After its `stop`, the best so far is given, if there is one.
  RenderOptions render;
};

struct Match {
  std::vector<ParameterValue> set;        ///< Exact, for `RenderOptions::set`.
  std::vector<ParameterValue> shown;      ///< As the plugins display them.
  std::vector<ParameterValue> uncertain;  ///< Those of `shown` that the sound does not pin down.
  std::string loss;
  double errorDb = 0, residualDb = 0;
  std::vector<double> history;  ///< The least error after each take.
  std::int64_t offset = 0;      ///< How many samples later the target comes.
  bool interrupted = false;
  Audio audio;
  std::string text, svg;
};

/// For an instrument, give an input with a rate and no channels.
TRIMPOT_API Match match(const Devices& chain, const Audio& target, const Audio& input,
                        const MatchOptions& options = {});

}  // namespace trimpot
