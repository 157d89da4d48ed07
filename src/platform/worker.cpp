#include "platform/worker.h"

#include <new>

#include "platform/process.h"
#include "platform/watchdog.h"

namespace trimpot {

Worker::Worker() : vitals_(*new (vitalsMemory_.view<Vitals>(0, 1).data()) Vitals), parent_(processNumber()) {}

Worker::~Worker() { stop(); }

bool Worker::isRunning() {
  if (running_ && hasEnded() && !vitals_.isClearingUp) stop();
  return running_;
}

// False after a while without one.
bool Worker::awaitMessage(const Supervision& supervision, double waited) {
  constexpr int longestSleep = 50;
  if (!supervision.carry) return channel_.awaitMessage(longestSleep);
  const auto hasMessage = [&] {
    supervision.carry(vitals_.flow);
    return channel_.awaitMessage(0);
  };
  constexpr double shortTake = 5e-3;
  if (supervision.spins && waited < shortTake && spinner_.until(hasMessage, shortTake - waited)) return true;
  supervision.carry(vitals_.flow);
  // What is left to carry when the answer comes is then a small part of the whole.
  constexpr double shareOfTheWait = 1.0 / 16, shortestSleep = 4;
  const double milliseconds = std::clamp<double>(waited * shareOfTheWait * 1e3, shortestSleep, longestSleep);
  return channel_.awaitMessage(static_cast<int>(milliseconds));
}

// Gives nothing once the process has ended.
std::optional<Channel::Message> Worker::await(const Supervision& supervision) {
  Watchdog watchdog(vitals_, supervision.timeout);
  try {
    const double start = secondsNow();
    for (double waited = 0;; waited = secondsNow() - start) {
      const bool hasMessage = awaitMessage(supervision, waited);
      if (supervision.tick) supervision.tick(vitals_);
      if (hasMessage) {
        auto message = channel_.receive();
        if (!message) return {};
        if (message->kind == Channel::Kind::warning) {
          if (supervision.warn) supervision.warn(decode<Diagnostic>(message->bytes));
        } else if (message->kind == Channel::Kind::task) {
          if (supervision.task) supervision.task(message->bytes.substr(1), message->bytes.front());
        } else if (message->kind == Channel::Kind::post) {
          if (supervision.posted) supervision.posted(message->bytes);
        } else {
          return message;
        }
      } else if (hasEnded() && !channel_.awaitMessage(0)) {
        return {};  // A process that a plugin started still holds the socket.
      }
      if (const Pulse* stuck = watchdog.findStuck()) {
        stop();
        raise({Code::hung, watchdog.describeHang(*stuck, supervision.isRender)});
      }
    }
  } catch (...) {
    stop();
    throw;
  }
}

std::string Worker::call(std::string_view request, const Supervision& supervision) {
  vitals_.flow.inputFrames = vitals_.flow.outputFrames = 0;
  vitals_.flow.callerSpins = supervision.carry && supervision.spins;
  channel_.send(Channel::Kind::request, request);
  auto answer = await(supervision);
  if (!answer) raise({Code::crashed, describeDeath(vitals_, stop(), supervision.isRender)});
  if (answer->kind != Channel::Kind::reply) raise(decode<Diagnostic>(answer->bytes));
  return std::move(answer->bytes);
}

void Worker::close(const Supervision& supervision) {
  if (!isRunning()) return;
  channel_.send(Channel::Kind::quit, {});
  try {
    await(supervision);
    if (const int status = stop(); status != 0)
      raise({Code::crashed, describeDeath(vitals_, status, supervision.isRender)});
  } catch (const PluginError& error) {
    if (supervision.warn) supervision.warn(diagnosticOf(error));
  }
}

}  // namespace trimpot
