#pragma once

#include <functional>

namespace trimpot {

/// Waits for another process without sleeping, since waking an idle core takes longer than a chunk of audio does. It
/// gives way to any thread that wants the core, and each wait that fails makes it try less often.
class Spinner {
 public:
  /// True as soon as `isDone`; false if the caller should sleep for it, which is after `seconds` at the latest.
  bool until(const std::function<bool()>& isDone, double seconds);

 private:
  int pause_ = 0, waitsToSkip_ = 0;
  double yieldsFrom_ = 0;
};

}  // namespace trimpot
