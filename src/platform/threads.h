#pragma once

#include <atomic>

namespace trimpot {

/// The system's number for the calling thread.
int threadNumber();
/// For debuggers and profilers.
void nameThisThread(const char* name);

/// `wait` and `notify_all` of an atomic. MinGW's own take a lock, and can lose a wake-up.
void waitWhile(const std::atomic<int>& value, int old);
void wakeWaiters(std::atomic<int>& value);

}  // namespace trimpot
