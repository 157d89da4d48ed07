#include "batch/job_line.h"

#include "base/fail.h"
#include "batch/job_file.h"

namespace trimpot {

Json parseJobLine(std::string_view text) {
  if (text.size() > limits::jobBytes)
    fail("a job may be up to {} MB long. Put its automation in a file", limits::jobBytes / limits::megabyte);
  return parseObject(text, limits::jobDepth);
}

Project jobOf(const Json& written, const std::string& folder) {
  Project project = projectOf(written, folder);
  if (project.output.empty()) fail("{}", R"(there is no "output". Give the file to write)");
  return project;
}

}  // namespace trimpot
