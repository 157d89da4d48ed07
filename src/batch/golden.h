// Jobs whose renders are compared with references, for `trimpot test`.
#pragma once

#include "client/engine.h"
#include "measure/compare.h"

namespace trimpot {

struct GoldenOutcome {
  enum class Status { passed, updated, differs, badInput, pluginFailed };
  int line = 0;
  std::string expect;  ///< As it was written.
  Status status = Status::passed;
  std::vector<std::string> account, warnings;
  std::optional<measuring::Contrast> contrast;
  std::vector<std::string> files;  ///< Those that a failure has left.

  bool hasFailed() const { return status > Status::updated; }
};

struct GoldenOptions {
  bool updates = false;  ///< Writes each reference that is missing or differs.
  int workers = 0;       ///< 0 for as many as there are cores.
  std::string failures;  ///< The folder for what they leave; without one, JOBS.failures.
  /// Called on the caller's thread many times a second. What it throws stops the workers.
  std::function<void(std::size_t done, std::size_t all)> tick = [](std::size_t, std::size_t) {};
};

/// In the order of the file. Throws `InputError` only for what is wrong with all of it.
std::vector<GoldenOutcome> runGoldenTests(const std::string& jobFile, Engine& engine, const GoldenOptions& options);

}  // namespace trimpot
