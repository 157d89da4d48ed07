// What a plugin does to a signal, and how loud a file is.
#pragma once

#include "client/client.h"
#include "measure/results.h"

namespace trimpot::measuring {

struct Sweep {
  std::size_t place = 0;  ///< Of the plugin in its chain.
  std::string parameter;
  std::vector<std::string> values;
};

struct Options {
  std::vector<std::string> only;  ///< Parts; without any, all that apply.
  std::optional<Sweep> sweep;
  std::function<void(const std::string& part, double fraction)> progress;
};

/// `job` is a chain with no input and no output.
Results measureChain(Project job, Client& client, const Options& options);

/// Reads it to the end, in constant memory but for a number each tenth of a second. `tick` may throw.
Part measureLoudness(AudioSource& source, const std::string& name, const std::function<void()>& tick);

}  // namespace trimpot::measuring
