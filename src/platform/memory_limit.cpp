#include "platform/memory_limit.h"

#include <new>
#include <system_error>

namespace trimpot {

bool isLackOfMemory(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error)) return true;
  const auto* failure = dynamic_cast<const std::system_error*>(&error);
  return failure && (failure->code() == std::errc::not_enough_memory ||
                     failure->code() == std::errc::resource_unavailable_try_again);
}

Diagnostic lackOfMemory(const Phrase& symptom) {
  const char* wayOut = hasMemoryLimit() ? "Raise the limit with ulimit -v" : "Free some, or run fewer jobs at once";
  return {Code::system, say("there is not enough memory for this job{}. {}",
                            symptom.empty() ? Phrase() : say(" ({})", symptom), wayOut)};
}

}  // namespace trimpot
