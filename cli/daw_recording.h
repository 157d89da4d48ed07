#pragma once

#include "console.h"
#include "live/job.h"

namespace trimpot::cli {

/// For `--record FILE.dawproject`. The run records to an automation file beside it, which is kept safe as any recording
/// is, and which becomes the project's lanes when the run ends.
class DawRecording {
 public:
  /// Redirects the job's recordings. Throws `InputError` now for what could not be written afterwards.
  DawRecording(live::LiveJob& job, Console& console, bool skipsUnsupported);
  void finish();

 private:
  void write(Project project, const std::string& path);

  const live::LiveJob& job_;
  Console& console_;
  bool skipsUnsupported_;
  std::string path_, lanes_;
};

}  // namespace trimpot::cli
