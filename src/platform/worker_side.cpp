#include "platform/worker_side.h"

#include "base/fail.h"
#include "platform/memory_limit.h"

namespace trimpot {
namespace {

constexpr int longSleep = 1000;  // Milliseconds. The caller wakes it.

}  // namespace

void WorkerSide::serve(const std::function<std::string(const std::string&)>& answer,
                       const std::function<void()>& afterwards) {
  using Kind = Channel::Kind;
  const auto next = [&] {
    end_.listen([] { return false; }, patience());
    return channel_.receive();
  };
  for (auto message = channel_.receive(); message && message->kind != Kind::quit; message = next()) {
    if (message->kind != Kind::request) continue;  // Too late for the request that it was meant for.
    turn_ = vitals_.stream.toWorker.turn;
    for (auto& pulse : vitals_.pulses) {
      if (pulse.position >= 0) pulse.position = -1;
    }
    vitals_.done = vitals_.expected = 0;
    const auto thrownByPlugin = [&](const char* what) {
      send(Kind::error,
           encode(Diagnostic{Code::refused, say("{} threw an exception: {}", vitals_.main().plugin.text(), what)}));
    };
    try {
      send(Kind::reply, answer(message->bytes));
    } catch (const TakenOver&) {  // NOLINT(bugprone-empty-catch): the copy has answered.
    } catch (const Error& error) {
      send(Kind::error, encode(diagnosticOf(error)));
    } catch (const std::exception& error) {
      isLackOfMemory(error) ? send(Kind::error, encode(lackOfMemory())) : thrownByPlugin(error.what());
    } catch (...) {
      thrownByPlugin("of an unknown type");
    }
    afterwards();
  }
}

void WorkerSide::send(Channel::Kind kind, std::string_view bytes) {
  const std::scoped_lock lock(sending_);
  end_.send(kind, bytes);
}

double WorkerSide::patience() const {
  constexpr double turnOfALoop = 200e-6;  // The caller's, from one take or chunk to the next.
  return vitals_.stream.spins ? turnOfALoop : 0;
}

void WorkerSide::awaitInputs(const std::function<bool()>& areEnough) {
  while (!areEnough()) {
    if (end_.await(areEnough, patience(), longSleep) == StreamEnd::Heard::message && !channel_.receive())
      fail<Code::system>("the caller has gone");
  }
}

bool WorkerSide::takeTurn() {
  if (end_.isOtherAsleep() || !end_.spinUntil([this] { return hasNewTurn(); }, patience())) return false;
  ++turn_;
  return true;
}

std::optional<std::string> WorkerSide::awaitTurn() {
  using enum StreamEnd::Heard;
  if (end_.isOtherAsleep()) send(Channel::Kind::wake, {});
  std::string changes;
  for (auto heard = nothing; heard != condition;) {
    heard = end_.await([this] { return hasNewTurn(); }, patience(), longSleep);
    if (heard != message) continue;
    auto received = channel_.receive();
    if (!received || received->kind == Channel::Kind::withdraw) return {};
    if (received->kind == Channel::Kind::post) changes = std::move(received->bytes);
  }
  ++turn_;
  return changes;
}

RunLoop::Registration WorkerSide::onPost(RunLoop& loop, std::function<void(const std::string&)> take) {
  return loop.watch(channel_.descriptor(), {.read = true}, [this, take = std::move(take)](RunLoop::Readiness) {
    if (const auto message = channel_.receive()) take(message->bytes);
  });
}

void WorkerSide::showTask(const std::string& name, double fraction) {
  send(Channel::Kind::task, static_cast<char>(std::clamp(fraction, 0.0, 1.0) * 100) + name);
}

Descriptor WorkerSide::standardInput() const { return Descriptor::copyOf(input_.get()); }
Descriptor WorkerSide::standardOutput() const { return Descriptor::copyOf(output_.get()); }

}  // namespace trimpot
