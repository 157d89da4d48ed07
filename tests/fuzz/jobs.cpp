#include "batch/job_file.h"
#include "batch/job_line.h"
#include "fuzz/fuzz.h"
#include "io/input_file.h"
#include "project/validation.h"

void trimpot::tryInput(std::string_view bytes) {
  if (bytes.starts_with("{\n")) return checkStructure(parseProjectJson(decodeText(bytes, "input"), "input", "songs"));
  for (const auto& line : linesOf(decodeText(bytes, "input"), "input", limits::jobs))
    jobOf(parseJobLine(line.text), "jobs");
}
