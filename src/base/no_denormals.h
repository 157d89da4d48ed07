#pragma once

#include <cstdint>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace trimpot {

/// Flushes denormal numbers to zero while it lives: decaying filters otherwise slow down a hundredfold.
class NoDenormals {
 public:
  explicit NoDenormals(bool wanted = true) : saved_(wanted ? read() : flush) {
    if ((saved_ & flush) != flush) write(saved_ | flush);
  }
  ~NoDenormals() {
    if ((saved_ & flush) != flush) write(saved_);
  }
  NoDenormals(const NoDenormals&) = delete;

  /// For the rest of the calling thread's life.
  static void fromNowOn() { write(read() | flush); }
  static void noLonger() { write(read() & ~flush); }

 private:
#if defined(__SSE__)
  static constexpr std::uint64_t flush = 0x8040;
  static std::uint64_t read() { return _mm_getcsr(); }
  static void write(std::uint64_t mode) { _mm_setcsr(mode); }
#elif defined(__aarch64__)
  static constexpr std::uint64_t flush = 1 << 24;
  static std::uint64_t read() {
    std::uint64_t mode = 0;
    asm volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
  }
  // The clobber keeps the compiler from moving work on samples to the other side of it.
  static void write(std::uint64_t mode) { asm volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#else
  static constexpr std::uint64_t flush = 0;
  static std::uint64_t read() { return 0; }
  static void write(std::uint64_t) {}
#endif
  std::uint64_t saved_;
};

}  // namespace trimpot
