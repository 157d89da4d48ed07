#pragma once

#include "client/client.h"
#include "live/job.h"

namespace trimpot::live {

/// A recording to a `.dawproject`. The run records to an automation file or a project beside it, which is kept safe as
/// any recording is, and which becomes the project's lanes when the run ends. Does nothing for a job with no such
/// recording.
class DawRecording {
 public:
  /// Redirects the job's recordings. Throws `InputError` now for what could not be written afterwards.
  DawRecording(LiveJob& job, Engine& engine, Supervision supervision);
  void finish();
  /// After a failure: tells where the moves are.
  void abandon() const;

 private:
  void write(Project project, const std::string& path);
  void warn(const Diagnostic& warning) const;

  Engine& engine_;
  Supervision supervision_;
  bool skipsUnsupported_;
  Project recorded_;          // With each recording in place of its plugin's lanes.
  std::string path_, lanes_;  // Absolute, since a script may change the working folder during the run.
};

}  // namespace trimpot::live
