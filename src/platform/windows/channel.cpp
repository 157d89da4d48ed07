// A named pipe. It is overlapped, or a thread that waits to read would keep another from writing.
#include "platform/channel.h"

#include <algorithm>

#include "platform/windows/pipe_watch.h"

namespace trimpot {
namespace {

template <class Byte, class Call>
bool transferAll(HANDLE pipe, Byte* bytes, std::size_t size, Call call) {
  const auto event = win32::own(::CreateEventW(nullptr, TRUE, FALSE, nullptr));
  while (size > 0) {
    OVERLAPPED transfer{.hEvent = win32::handleOf(event)};
    DWORD count = 0;
    const auto piece = static_cast<DWORD>(std::min<std::size_t>(size, 1 << 20));
    if (!call(pipe, bytes, piece, nullptr, &transfer) && ::GetLastError() != ERROR_IO_PENDING) return false;
    if (!::GetOverlappedResult(pipe, &transfer, &count, TRUE)) return false;
    bytes += count;
    size -= count;
  }
  return true;
}

}  // namespace

bool Channel::sendAll(std::string_view bytes) {
  return transferAll(win32::handleOf(socket_), bytes.data(), bytes.size(), ::WriteFile);
}

bool Channel::receiveAll(char* bytes, std::size_t size) {
  return transferAll(win32::handleOf(socket_), bytes, size, ::ReadFile);
}

bool Channel::awaitMessage(int milliseconds) const {
  const win32::PipeWatch watch(win32::handleOf(socket_));
  return ::WaitForSingleObject(watch.event(), static_cast<DWORD>(milliseconds)) == WAIT_OBJECT_0;
}

}  // namespace trimpot
