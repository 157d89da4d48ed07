// The settings that make a given sound. docs/data-sets.md describes the method.
#pragma once

#include "client/client.h"
#include "match/judge.h"

namespace trimpot::matching {

/// Of a target.
constexpr int mostSeconds = 600;

struct Options {
  /// For each plugin of the chain, what may move; nothing for one that stays as it is. Without any, all may.
  std::vector<std::optional<AxisChoice>> free;
  std::optional<int> takes;
  int seed = 0;
  std::string loss;  ///< "waveform", "spectral" or "style"; without one, it chooses.
  /// In place of that. It is called on the caller's thread, and may throw `Stopped`.
  std::function<double(const analysis::Sound& take, const analysis::Sound& target)> ownLoss;
  int workers = 0;
  /// Called many times a second, likewise. After `Stopped`, the best so far is given if there is one.
  std::function<void(int done, int most, double errorDb)> progress;
};

struct Result {
  struct Value {
    std::size_t place = 0;  ///< Of its plugin in the chain.
    std::string name;
    Setting setting;  ///< By id, and exact.
    std::string shown;
    bool isUncertain = false;
  };
  std::vector<Value> values;
  std::vector<std::string> plugins;
  Loss loss = Loss::spectral;
  double errorDb = 0;
  double residualDb = NAN;      ///< What the loss `waveform` would be; NaN for a style.
  std::vector<double> history;  ///< The least error after each take.
  Frames offset = 0;            ///< How much later the target comes than `audio`.
  bool isInterrupted = false;
  analysis::Sound audio;
};

/// `job` is a chain with its input in `arrays`, and no output. It plays in workers of its own; `client` looks the
/// plugins up, and its listener hears the warnings.
Result match(Project job, const Arrays& arrays, const analysis::Sound& target, Client& client, const Options& options);

}  // namespace trimpot::matching
