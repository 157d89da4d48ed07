#include "unit/timeline/allocations.h"

#include <pthread.h>

#include <atomic>
#include <cstdlib>

namespace {

// The allocator has no other way to reach anything.
std::atomic<bool> isCounting{false};
std::atomic<int> allocations{0};
const pthread_t mainThread = ::pthread_self();

void countAllocation() {
  if (isCounting && ::pthread_self() != mainThread) ++allocations;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,misc-use-internal-linkage)
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
extern "C" __attribute__((visibility("default"))) void __sanitizer_malloc_hook(const volatile void*, std::size_t) {
  countAllocation();
}
#else
extern "C" void* __libc_malloc(std::size_t size);
extern "C" __attribute__((visibility("default"))) void* malloc(std::size_t size) noexcept {
  countAllocation();
  return __libc_malloc(size);
}
#endif
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,misc-use-internal-linkage)

int trimpot::allocationsOffTheMainThread(const std::function<void()>& work) {
  allocations = 0;
  isCounting = true;
  work();
  isCounting = false;
  return allocations;
}
