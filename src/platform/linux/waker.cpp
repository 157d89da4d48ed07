#include "platform/waker.h"

#include <sys/eventfd.h>

namespace trimpot {

Waker::Waker() : event_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {}

void Waker::wake() const { ::eventfd_write(event_.get(), 1); }

void Waker::clear() const {
  eventfd_t wakes = 0;
  ::eventfd_read(event_.get(), &wakes);
}

}  // namespace trimpot
