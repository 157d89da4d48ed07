#pragma once

#include <optional>
#include <vector>

#include "platform/descriptor.h"

namespace trimpot {

/// Copies of this process. A copy carries on while its original waits, so only one of them runs. Make it before any
/// plugin is loaded. [main]
class Forks {
 public:
  /// What `fork` gives in the original.
  struct Return {
    bool wasMade = false;
    char word = 0;  ///< That the copy gave to `end`.
  };

  Forks();

  /// Whether a copy would share nothing with this process that it has got since it began: no descriptor, mapping,
  /// timer or child. Other threads are for the caller to rule out. False where the system does not show that.
  bool wouldBeApart();
  /// Gives nothing in the copy. If that ends in any other way than by `end`, this process ends in the same way.
  std::optional<Return> fork();

  bool isCopy() const { return static_cast<bool>(toOriginal_); }
  /// Ends this process at once, and lets its original carry on.
  [[noreturn]] void end(char word);

 private:
  struct SocketPair {
    int first, second;
  };
  void reap();

  std::vector<int> firstDescriptors_;
  std::vector<SocketPair> socketPairs_;  // Both ends are here, so a copy can be given its own.
  Descriptor toOriginal_;
  int lastCopy_ = 0;
};

}  // namespace trimpot
