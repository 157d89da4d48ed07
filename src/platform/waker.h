#pragma once

#include "platform/descriptor.h"

namespace trimpot {

/// A descriptor that any thread can make readable, for a run loop to watch.
class Waker {
 public:
  Waker();

  int descriptor() const { return event_.get(); }
  /// [any thread] Never blocks.
  void wake() const;
  void clear() const;

 private:
  Descriptor event_;
};

}  // namespace trimpot
