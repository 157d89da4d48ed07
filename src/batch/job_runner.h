#pragma once

#include <map>

#include "client/client.h"

namespace trimpot {

/// Does the jobs of a batch, one at a time, in a worker that keeps its plugins loaded.
class JobRunner {
 public:
  /// Some plugins leak, so a worker is replaced after this many jobs.
  static constexpr int usualRecycling = 1000;

  /// The client must outlive the runner.
  explicit JobRunner(Client& client) : client_(client) {}

  /// Gives the outcome as JSON, a failure too. Only what the client's supervision throws gets out.
  std::string run(const std::string& job, const std::string& folder, int recycleAfter);
  /// The same for the job that `make` gives.
  std::string run(const std::function<Project()>& make, FrontEnd frontEnd, int recycleAfter);

 private:
  Report render(Project job);

  Client& client_;
  int served_ = 0;
  std::map<std::string, std::string> locations_;
};

/// `cause` is "input", "plugin" or "system".
std::string failedOutcome(const std::string& cause, const std::string& error,
                          const std::vector<std::string>& warnings = {});

}  // namespace trimpot
