#include "platform/stream_end.h"

namespace trimpot {

void StreamEnd::send(Channel::Kind kind, std::string_view bytes) {
  out_.isReaderAsleep = false;
  channel_.send(kind, bytes);
  out_.mayHaveMessage = true;
}

// The flag spares a side that spins the system call. It stays up until the channel has been seen empty.
bool StreamEnd::hasMessage() {
  if (!in_.mayHaveMessage) return false;
  in_.mayHaveMessage = false;
  if (!channel_.awaitMessage(0)) return false;
  in_.mayHaveMessage = true;
  return true;
}

bool StreamEnd::spinUntil(const Condition& condition, double seconds) {
  return spinner_.until([&] { return condition() || in_.mayHaveMessage; }, seconds) && !in_.mayHaveMessage;
}

StreamEnd::Heard StreamEnd::listen(const Condition& condition, double seconds) {
  bool holds = false;
  while (spinner_.until([&] { return (holds = condition()) || in_.mayHaveMessage; }, seconds)) {
    if (hasMessage()) return Heard::message;
    if (holds) return Heard::condition;
  }
  return Heard::nothing;
}

StreamEnd::Heard StreamEnd::await(const Condition& condition, double seconds, int milliseconds) {
  if (const Heard heard = listen(condition, seconds); heard != Heard::nothing) return heard;
  // Either this side sees the new counters, or the other sees that it sleeps.
  in_.isReaderAsleep = true;
  const bool isWoken = !condition() && channel_.awaitMessage(milliseconds);
  in_.isReaderAsleep = false;
  return isWoken ? Heard::message : listen(condition, 0);
}

}  // namespace trimpot
