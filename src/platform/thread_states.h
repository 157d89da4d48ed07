// What the threads of this process are doing, as far as the system shows it.
#pragma once

#include <cstdint>
#include <vector>

namespace trimpot {

enum class ThreadState {
  working,   ///< It runs, waits for a core, or waits for a disk.
  sleeping,  ///< Until a time, and nothing but that wakes it.
  waiting,   ///< For something to happen; or it has ended.
};

/// 0 where threads cannot be seen. Far quicker than listing them.
int threadCount();
std::vector<int> threadNumbers();
ThreadState stateOfThread(int thread);

/// The processor time that a thread has used, in nanoseconds; negative if it has ended or cannot be seen.
std::int64_t timeUsedByThread(int thread);
/// The same for all threads together, with those that have ended. Every system shows this.
std::int64_t timeUsedByProcess();

}  // namespace trimpot
