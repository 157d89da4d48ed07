// Plugins read memory that they have never written, as Calf Monosynth does. Here that is always zero, so that a take
// does not depend on what the heap held before. Defined in the program, these stand in for the C library's.
#include <malloc.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <new>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

// The linker sends the host's own `new` here. Its large buffers are mostly never written, and need no zeros.
void* __wrap__Znam(std::size_t size) {
  void* block = __libc_malloc(size);
  if (!block) throw std::bad_alloc();
  return block;
}
void* __wrap__Znwm(std::size_t size) { return __wrap__Znam(size); }
}

namespace {

void* zeroedFrom(std::size_t start, void* block) {
  constexpr std::size_t alwaysNewPages = 32 << 20;  // To write to them would make them all take up memory.
  const std::size_t size = ::malloc_usable_size(block);
  if (size > start && size - start < alwaysNewPages) std::memset(static_cast<char*>(block) + start, 0, size - start);
  return block;
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {
void* malloc(std::size_t size) noexcept {
  constexpr std::size_t cachedSizes = 1024;  // calloc does not use the cache, but knows which pages are new.
  return size > cachedSizes ? __libc_calloc(1, size) : zeroedFrom(0, __libc_malloc(size));
}

void* realloc(void* block, std::size_t size) noexcept {
  const std::size_t kept = ::malloc_usable_size(block);
  return zeroedFrom(kept, __libc_realloc(block, size));
}

void* memalign(std::size_t alignment, std::size_t size) noexcept {
  return zeroedFrom(0, __libc_memalign(alignment, size));
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept { return memalign(alignment, size); }

int posix_memalign(void** result, std::size_t alignment, std::size_t size) noexcept {
  if (alignment < sizeof(void*) || (alignment & (alignment - 1)) != 0) return EINVAL;
  void* block = memalign(alignment, size);
  if (block) *result = block;
  return block ? 0 : ENOMEM;
}
}
#pragma GCC visibility pop
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
