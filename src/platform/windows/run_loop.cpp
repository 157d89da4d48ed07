#include "platform/run_loop.h"

#include <deque>

#include "platform/vitals.h"
#include "platform/windows/messages.h"
#include "platform/windows/pipe_watch.h"

namespace trimpot {

double secondsNow() {
  LARGE_INTEGER now{}, rate{};
  ::QueryPerformanceCounter(&now);
  ::QueryPerformanceFrequency(&rate);
  return static_cast<double>(now.QuadPart) / static_cast<double>(rate.QuadPart);
}

void RunLoop::await(std::span<Watch> watches, int milliseconds) {
  std::deque<win32::PipeWatch> pipes;
  std::vector<HANDLE> events{win32::handleOf(waker_.descriptor())};
  std::vector<Watch*> watched;
  for (Watch& watch : watches) {
    if (watch.fd < 0 || !watch.wanted.read) continue;
    const HANDLE handle = win32::handleOf(watch.fd);
    DWORD flags = 0;
    watch.isClosed = !::GetHandleInformation(handle, &flags);
    if (watch.isClosed) continue;
    events.push_back(::GetFileType(handle) == FILE_TYPE_PIPE ? pipes.emplace_back(handle).event() : handle);
    watched.push_back(&watch);
  }
  if (!win32::awaitHandlesOrMessage(events, static_cast<DWORD>(milliseconds))) return;
  waker_.clear();
  for (std::size_t i = 0; i < watched.size(); ++i)
    watched[i]->ready.read = ::WaitForSingleObject(events[i + 1], 0) == WAIT_OBJECT_0;
  pipes.clear();
  std::optional<Busy> busy;
  if (pulse_ && win32::hasPostedMessage()) busy.emplace(*pulse_, Label(pulse_->plugin), "handling a window message");
  win32::dispatchMessages();
}

bool RunLoop::hasWindows() { return win32::ownsWindows(); }

}  // namespace trimpot
