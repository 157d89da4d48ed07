// Windows has no such limit for a user to set. An allocation that fails throws.
#include "platform/memory_limit.h"

namespace trimpot {

bool hasMemoryLimit() { return false; }
bool isAtMemoryLimit(int /*process*/) { return false; }

}  // namespace trimpot
