// This process, and the machine that it runs on.
#pragma once

namespace trimpot {

/// How many cores this process may run on.
int usableCores();

/// Whether this is the thread that the process started with, or was forked from.
bool isFirstThread();

/// Raises the limit on open files as far as it goes, since each track may hold some.
void allowManyOpenFiles();

}  // namespace trimpot
