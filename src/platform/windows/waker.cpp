#include "platform/waker.h"

#include "platform/windows/win32.h"

namespace trimpot {

Waker::Waker() : event_(win32::own(::CreateEventW(nullptr, TRUE, FALSE, nullptr))) {}

void Waker::wake() const { ::SetEvent(win32::handleOf(event_)); }

void Waker::clear() const { ::ResetEvent(win32::handleOf(event_)); }

}  // namespace trimpot
