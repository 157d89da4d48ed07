// What a plugin's unmodified binary asks of the system. A watch changes the process for good, so only the workers of
// `check` start one.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platform/system.h"

namespace trimpot {

/// Without this, nothing below finds anything.
constexpr bool canWatchPlugins = isLinux;

struct BlockingCall {
  enum class Kind { allocation, lock, sleep, file };
  Kind kind{};
  std::string function;  ///< "malloc"
  std::string caller;    ///< "Delay::resize, called by Delay::process"; in a stripped binary, "Mine.so+0x1a2b".
};

/// Notes the calls that may block, from the libraries that are loaded by now.
class CallWatch {
 public:
  CallWatch();
  ~CallWatch();

  /// [any one thread] Only the calling thread is watched, and only meanwhile.
  void during(const std::function<void()>& work);
  /// One for each function and caller.
  std::vector<BlockingCall> calls() const;

  struct Log;

 private:
  std::unique_ptr<Log> log_;
};

/// From now on, what the libraries that are loaded by now allocate is full of this byte.
void fillNewMemoryWith(unsigned char byte);

/// The functions that a loaded library imports, and that nothing defines.
std::vector<std::string> undefinedImportsOf(const std::string& library);

struct Holdings {
  long long bytes = 0, files = 0, threads = 0;
};
/// Of this process. The bytes are those of the C library's heap.
Holdings holdingsNow();

}  // namespace trimpot
