#include "platform/worker.h"

#include <new>

#include "platform/memory_limit.h"
#include "platform/process.h"
#include "platform/watchdog.h"

namespace trimpot {

Worker::Worker() : vitals_(*new (vitalsMemory_.view<Vitals>(0, 1).data()) Vitals), parent_(processNumber()) {}

Worker::~Worker() { stop(); }

bool Worker::isRunning() {
  if (running_ && hasEnded() && !vitals_.isClearingUp) stop();
  return running_;
}

// Gives nothing once the process has ended, and a `Kind::wake` once `isFinished`.
std::optional<Channel::Message> Worker::await(const Supervision& supervision, const StreamEnd::Condition& isFinished) {
  // What is left to do when the answer comes is then a small part of the whole.
  constexpr double shortTake = 5e-3, shareOfTheWait = 1.0 / 16, shortestSleep = 4, longestSleep = 50;
  Watchdog watchdog(vitals_, supervision.timeout);
  try {
    const double start = secondsNow();
    for (double waited = 0;; waited = secondsNow() - start) {
      const auto sleep = static_cast<int>(std::clamp(waited * shareOfTheWait * 1e3, shortestSleep, longestSleep));
      const auto heard = end_.await(isFinished, supervision.spins ? shortTake - waited : 0, sleep);
      if (heard == StreamEnd::Heard::condition) return Channel::Message{Channel::Kind::wake};
      if (supervision.tick) supervision.tick(vitals_);
      if (heard == StreamEnd::Heard::message) {
        auto message = channel_.receive();
        if (!message) return {};
        if (message->kind == Channel::Kind::warning) {
          if (supervision.warn) supervision.warn(decode<Diagnostic>(message->bytes));
        } else if (message->kind == Channel::Kind::task) {
          if (supervision.task) supervision.task(message->bytes.substr(1), message->bytes.front());
        } else if (message->kind == Channel::Kind::post) {
          if (supervision.posted) supervision.posted(message->bytes);
        } else if (message->kind != Channel::Kind::wake) {
          return message;
        }
      } else if (hasEnded() && !channel_.awaitMessage(0)) {
        return {};  // A process that a plugin started still holds the socket.
      }
      if (const Pulse* stuck = watchdog.findStuck()) {
        const bool lacksMemory = isAtMemoryLimit(process());
        stop();
        const Phrase hang = watchdog.describeHang(*stuck, supervision.isRender);
        raise(lacksMemory ? lackOfMemory(say("{} stood still", vitals_.main().plugin.text()))
                          : Diagnostic{Code::hung, hang});
      }
    }
  } catch (...) {
    stop();
    throw;
  }
}

void Worker::raiseEnd(const Supervision& supervision) {
  const Phrase death = describeDeath(vitals_, stop(), supervision.isRender);
  raise(vitals_.lackedMemory && hasMemoryLimit() ? lackOfMemory(death) : Diagnostic{Code::crashed, death});
}

std::string Worker::call(std::string_view request, const Supervision& supervision) {
  begin(request, supervision);
  return awaitTurn(supervision).value();
}

void Worker::withdraw(const Supervision& supervision) {
  if (!std::exchange(awaitsTurn_, false)) return;
  end_.send(Channel::Kind::withdraw, {});
  await(supervision);
}

void Worker::begin(std::string_view request, const Supervision& supervision, std::size_t frames) {
  withdraw(supervision);
  SharedStream& stream = vitals_.stream;
  stream.toWorker.frames = frames;
  stream.toCaller.frames = 0;
  stream.spins = supervision.spins;
  stream.toWorker.turn = ++turn_;
  end_.send(Channel::Kind::request, request);
}

void Worker::offer(std::size_t frames) {
  vitals_.stream.toWorker.frames = frames;
  if (end_.isOtherAsleep()) end_.send(Channel::Kind::wake, {});
}

void Worker::nextTurn(std::string_view changes) {
  if (!changes.empty()) post(changes);
  vitals_.stream.toWorker.turn = ++turn_;
  if (end_.isOtherAsleep()) end_.send(Channel::Kind::wake, {});
}

std::optional<std::string> Worker::awaitTurn(const Supervision& supervision, const std::function<void()>& meanwhile) {
  awaitsTurn_ = false;
  auto answer = await(supervision, [&] {
    if (meanwhile) meanwhile();
    return vitals_.stream.toCaller.turn == turn_;
  });
  if (!answer) raiseEnd(supervision);
  if (answer->kind == Channel::Kind::error) raise(decode<Diagnostic>(answer->bytes));
  if (answer->kind == Channel::Kind::again) {
    if (!answer->bytes.empty()) stop();
    throw AskAgain{};
  }
  awaitsTurn_ = answer->kind == Channel::Kind::wake;
  return awaitsTurn_ ? std::nullopt : std::optional(std::move(answer->bytes));
}

void Worker::close(const Supervision& supervision) {
  if (!isRunning()) return;
  try {
    withdraw(supervision);
    end_.send(Channel::Kind::quit, {});
    await(supervision);
    if (const int status = stop(); status != 0)
      raise({Code::crashed, describeDeath(vitals_, status, supervision.isRender)});
  } catch (const Error& error) {
    if (supervision.warn) supervision.warn(diagnosticOf(error));
  }
}

}  // namespace trimpot
