#pragma once

#include "platform/channel.h"
#include "platform/shared_stream.h"
#include "platform/spinner.h"

namespace trimpot {

/// How either side of a `SharedStream` waits for the other: it spins for a moment, and then sleeps on the channel.
class StreamEnd {
 public:
  using Condition = std::function<bool()>;
  /// A message comes first, so whatever was sent before a condition came true is received before that is heard.
  enum class Heard { nothing, message, condition };

  StreamEnd(Channel& channel, SharedStream::Direction& in, SharedStream::Direction& out)
      : channel_(channel), in_(in), out_(out) {}

  void send(Channel::Kind kind, std::string_view bytes);
  /// After a change of the counters: whether the other side must be sent a `Kind::wake` to see it.
  bool isOtherAsleep() const { return out_.isReaderAsleep; }

  /// With no I/O, so also on an audio thread. False after `seconds`, or if a message may be waiting.
  bool spinUntil(const Condition& condition, double seconds);
  /// Spins for `seconds` at most.
  Heard listen(const Condition& condition, double seconds);
  /// The same, and then sleeps for `milliseconds` at most.
  Heard await(const Condition& condition, double seconds, int milliseconds);

 private:
  bool hasMessage();

  Channel& channel_;
  SharedStream::Direction &in_, &out_;
  Spinner spinner_;
};

}  // namespace trimpot
