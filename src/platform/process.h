// This process, and the machine that it runs on.
#pragma once

namespace trimpot {

/// How many cores this process may run on.
int usableCores();

/// Raises the limit on open files as far as it goes, since each track may hold some.
void allowManyOpenFiles();

}  // namespace trimpot
