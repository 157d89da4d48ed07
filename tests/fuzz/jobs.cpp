#include "batch/job_file.h"
#include "batch/job_line.h"
#include "fuzz/fuzz.h"
#include "io/input_file.h"

void trimpot::tryInput(std::string_view bytes) {
  for (const auto& line : linesOf(decodeText(bytes, "input"), "input", limits::jobs))
    jobOf(parseJobLine(line.text), "jobs");
}
