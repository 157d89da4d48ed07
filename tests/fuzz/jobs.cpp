#include "batch/job_file.h"
#include "batch/written_job.h"
#include "files/input_file.h"
#include "fuzz/fuzz.h"

void trimpot::tryInput(std::string_view bytes) {
  for (const auto& line : linesOf(decodeText(bytes, "input"), "input", limits::jobs))
    jobOf(parseJobLine(line.text), "jobs");
}
