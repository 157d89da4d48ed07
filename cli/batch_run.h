// Runs a batch on this machine with a progress bar, for `batch` and for a render of folders.
#pragma once

#include <functional>

#include "batch/batch.h"
#include "command.h"

namespace trimpot::cli {

struct BatchRun {
  int workers = 0;  ///< 0 for as many as there are cores.
  int recycle = 0;  ///< 0 for the usual.
  bool json = false;
  /// What a job's errors and warnings start with.
  std::function<std::string(std::size_t job)> placeOf;
};

/// Prints a summary, and gives the exit status.
int runBatch(Batch& batch, const std::string& manifest, const BatchRun& run);

Command::Setter intoCount(int& count, int most);

}  // namespace trimpot::cli
