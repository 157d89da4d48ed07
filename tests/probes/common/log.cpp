#include "probes/common/log.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace trimpot::probes {
namespace {

int openLog(const char* variable, int otherwise) {
  const char* path = std::getenv(variable);
  return path ? open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600) : otherwise;
}

}  // namespace

void Log::trace(const char* line, ...) const {
  static const int file = openLog("TRIMPOT_PROBE_TRACE", -1);
  if (file < 0) return;
  char text[512];
  va_list arguments;
  va_start(arguments, line);
  std::vsnprintf(text, sizeof text, line, arguments);
  va_end(arguments);
  dprintf(file, "%s\t%s\n", name.c_str(), text);
}

bool Log::expect(bool kept, const char* call, const char* rule) const {
  if (kept) return true;
  static const int file = openLog("TRIMPOT_PROBE_BREACHES", STDERR_FILENO);
  dprintf(file, "%s: %s: the host broke a rule: %s\n", name.c_str(), call, rule);
  return false;
}

std::string printed(const char* format, ...) {
  char text[128];
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  return text;
}

}  // namespace trimpot::probes
