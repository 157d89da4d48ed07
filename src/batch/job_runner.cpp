#include "batch/job_runner.h"
#include "batch/fingerprints.h"

#include "batch/job_line.h"
#include "platform/filesystem.h"
#include "report/json.h"

namespace trimpot {

Report renderJob(Client& client, Project job) {
  locatePlugins(job, [&](const std::string& plugin) { return client.locateOnce(plugin); });
  std::error_code error;  // Writing the file explains it.
  for (const auto& path : job.outputFiles()) fs::create_directories(fs::path(path).parent_path(), error);
  return client.render(std::move(job));
}

std::string runJob(Client& client, const std::string& job, const std::string& folder, int recycleAfter) {
  return runJob(client, [&] { return jobOf(parseJobLine(job), folder); }, FrontEnd::file, recycleAfter);
}

std::string runJob(Client& client, const std::function<Project()>& make, FrontEnd frontEnd, int recycleAfter) {
  const auto warnings = std::make_shared<std::vector<std::string>>();
  client.supervision.warn = [warnings, frontEnd](const Diagnostic& warning) {
    warnings->push_back(warning.in(frontEnd));
  };
  client.countJob(recycleAfter);
  try {
    const Project job = make();
    const Report report = renderJob(client, job);
    Json outcome = {{"status", "done"}};
    outcome.update(Json::parse(toJson(report, job.output, *warnings)));
    std::error_code error;
    outcome["bytes"] = fs::file_size(job.output, error);
    addFingerprints(outcome, job, client.checksums());
    return lineOf(outcome);
  } catch (const InputError& error) {
    return failedOutcome("input", diagnosticOf(error).in(frontEnd), *warnings);
  } catch (const PluginError& error) {
    return failedOutcome("plugin", diagnosticOf(error).in(frontEnd), *warnings);
  } catch (const Error& error) {
    return failedOutcome("system", diagnosticOf(error).in(frontEnd), *warnings);
  }
}

std::string failedOutcome(const std::string& cause, const std::string& error,
                          const std::vector<std::string>& warnings) {
  return lineOf({{"status", "failed"}, {"cause", cause}, {"error", error}, {"warnings", warnings}});
}

}  // namespace trimpot
