#include "probes/common/log.h"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

int openLog(const char* variable, int otherwise) {
  const char* path = std::getenv(variable);
  return path ? openForAppending(path) : otherwise;
}

}  // namespace

void Log::trace(const char* line, ...) const {
  static const int file = openLog(isSpareWorker() ? "TRIMPOT_PROBE_SPARE_TRACE" : "TRIMPOT_PROBE_TRACE", -1);
  if (file < 0) return;
  char text[512];
  va_list arguments;
  va_start(arguments, line);
  std::vsnprintf(text, sizeof text, line, arguments);
  va_end(arguments);
  char whole[640];
  std::snprintf(whole, sizeof whole, "%s\t%s\n", name.c_str(), text);
  writeTo(file, whole);
}

bool Log::expect(bool kept, const char* call, const char* rule) const {
  if (kept) return true;
  static const int file = openLog("TRIMPOT_PROBE_BREACHES", standardError());
  writeTo(file, name + ": " + call + ": the host broke a rule: " + rule + '\n');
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
