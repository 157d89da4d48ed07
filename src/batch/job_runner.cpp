#include "batch/job_runner.h"

#include "batch/job_line.h"
#include "platform/filesystem.h"
#include "report/json.h"

namespace trimpot {

Report JobRunner::render(Project job) {
  locatePlugins(job, [this](const std::string& plugin) {
    if (!locations_.contains(plugin)) locations_.emplace(plugin, client_.locate(plugin));
    return locations_[plugin];
  });
  std::error_code error;  // Writing the file explains it.
  for (const auto& path : job.outputFiles()) fs::create_directories(fs::path(path).parent_path(), error);
  return client_.render(std::move(job));
}

std::string JobRunner::run(const std::string& written, const std::string& folder, int recycleAfter) {
  return run([&] { return jobOf(parseJobLine(written), folder); }, FrontEnd::file, recycleAfter);
}

std::string JobRunner::run(const std::function<Project()>& make, FrontEnd frontEnd, int recycleAfter) {
  const auto warnings = std::make_shared<std::vector<std::string>>();
  client_.supervision.warn = [warnings, frontEnd](const Diagnostic& warning) {
    warnings->push_back(warning.in(frontEnd));
  };
  if (served_ >= recycleAfter) {
    client_.close();
    served_ = 0;
    warnings->clear();
  }
  ++served_;
  try {
    const Project job = make();
    const Report report = render(job);
    Json outcome = {{"status", "done"}};
    outcome.update(Json::parse(toJson(report, job.output, *warnings)));
    std::error_code error;
    outcome["bytes"] = fs::file_size(job.output, error);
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
