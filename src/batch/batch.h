#pragma once

#include <functional>
#include <memory>
#include <span>

#include "base/phrase.h"
#include "batch/job_file.h"

namespace trimpot {

class Manifest;
struct Project;

/// How one job went, for whoever watches the batch. The manifest has more.
struct Verdict {
  enum class Status { done, skipped, badInput, pluginFailed };
  std::size_t job = 0;
  Status status = Status::done;
  std::string error;
  std::vector<std::string> warnings;
};

/// Decides which jobs need doing, and keeps their manifest. It runs none of them: `runJob` does, anywhere.
class Batch {
 public:
  struct Options {
    std::string source;  ///< The file of jobs, if there is one.
    std::string folder;  ///< Where their relative paths start.
    std::string manifest;
    bool force = false;  ///< Does again what is done.
    /// For jobs that the command line made. Their lines then only describe them, for the manifest.
    std::function<Project(int number)> jobOfLine;
  };

  Batch(std::vector<Line> jobs, Options options);
  ~Batch();

  std::span<const Line> jobs() const { return jobs_; }
  const std::string& folder() const { return options_.folder; }
  /// Throws `InputError` for a line that is no job.
  Project projectAt(const Line& line) const;
  /// How the jobs' options are spelt in messages.
  FrontEnd frontEnd() const { return options_.jobOfLine ? FrontEnd::command : FrontEnd::file; }
  /// The jobs that are to be run, and those that are not: they were done before, or cannot be.
  std::span<const std::size_t> pending() const { return pending_; }
  std::span<const Verdict> settled() const { return settled_; }

  /// Adds what `runJob` gave to the manifest.
  Verdict record(std::size_t job, const std::string& outcome);
  /// A job's line in the manifest; empty until it has one.
  const std::string& recordOf(std::size_t job) const { return records_.at(job); }
  /// Puts the manifest in the order of the jobs, and lets go of it.
  void finish();

 private:
  class Planner;

  std::vector<Line> jobs_;
  Options options_;
  std::unique_ptr<Manifest> manifest_;
  std::vector<std::string> records_;  // For each job, then for jobs of earlier runs that are not in this one.
  std::vector<std::string> keys_;
  std::vector<std::size_t> pending_;
  std::vector<Verdict> settled_;
};

/// Beside the file of jobs: "takes.jsonl" has "takes.manifest.jsonl".
std::string manifestFor(const std::string& jobFile);

}  // namespace trimpot
