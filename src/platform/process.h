// This process, and the machine that it runs on.
#pragma once

namespace trimpot {

/// How many cores this process may run on.
int usableCores();

}  // namespace trimpot
