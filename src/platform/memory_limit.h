// Telling a lack of memory from a plugin's fault.
#pragma once

#include <exception>

#include "base/diagnostic.h"

namespace trimpot {

/// Whether the system holds this process, and so its workers, to an amount of memory.
bool hasMemoryLimit();
/// Whether that process is so close to the limit that it could not start a thread.
bool isAtMemoryLimit(int process);
/// Whether an exception tells of memory, or of a thread's stack, that could not be had.
bool isLackOfMemory(const std::exception& error);

/// The error to give. `symptom` is what came of it, if anything is known.
Diagnostic lackOfMemory(const Phrase& symptom = {});

}  // namespace trimpot
