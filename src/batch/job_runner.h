#pragma once

#include "client/client.h"

namespace trimpot {

/// Some plugins leak, so a worker is replaced after this many jobs.
constexpr int usualRecycling = 1000;

/// Makes the folders of its outputs first.
Report renderJob(Client& client, Project job);

/// Does one job of a batch, and gives the outcome as JSON, a failure too. Only what the client's supervision throws
/// gets out.
std::string runJob(Client& client, const std::string& job, const std::string& folder, int recycleAfter);
/// The same for the job that `make` gives.
std::string runJob(Client& client, const std::function<Project()>& make, FrontEnd frontEnd, int recycleAfter);

/// `cause` is "input", "plugin" or "system".
std::string failedOutcome(const std::string& cause, const std::string& error,
                          const std::vector<std::string>& warnings = {});

}  // namespace trimpot
