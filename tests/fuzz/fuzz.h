// A fuzzer defines `tryInput`. Bad input may throw `InputError`; anything else that goes wrong is a finding.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "base/fail.h"

namespace trimpot {

void tryInput(std::string_view bytes);

inline void require(bool holds) {
  if (!holds) std::abort();
}

/// Runs what must not be refused.
template <class Work>
auto mustAccept(Work work) noexcept {  // NOLINT(bugprone-exception-escape): ending the program is the report.
  return work();
}

}  // namespace trimpot

// NOLINTNEXTLINE(misc-definitions-in-headers, readability-identifier-naming): each program includes this once.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    trimpot::tryInput({data, size});
  } catch (const trimpot::InputError& error) {
    trimpot::require(*error.what() != 0);
  }
  return 0;
}
