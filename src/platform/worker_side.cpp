#include "platform/worker_side.h"

#include "base/fail.h"
#include "platform/spinner.h"

namespace trimpot {

void WorkerSide::serve(const std::function<std::string(const std::string&)>& answer,
                       const std::function<void()>& afterwards) {
  using Kind = Channel::Kind;
  Spinner spinner;
  const auto next = [&] {
    constexpr double turnOfALoop = 200e-6;  // The caller's, from one take to the next.
    if (vitals_.flow.callerSpins) spinner.until([this] { return channel_.awaitMessage(0); }, turnOfALoop);
    return channel_.receive();
  };
  for (auto message = channel_.receive(); message && message->kind != Kind::quit; message = next()) {
    if (message->kind == Kind::post) continue;  // Too late for the request that it was meant for.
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
    } catch (const Error& error) {
      send(Kind::error, encode(diagnosticOf(error)));
    } catch (const std::bad_alloc&) {
      send(Kind::error, encode(Diagnostic{Code::system, "there is not enough memory for this job"}));
    } catch (const std::exception& error) {
      thrownByPlugin(error.what());
    } catch (...) {
      thrownByPlugin("of an unknown type");
    }
    afterwards();
  }
}

void WorkerSide::send(Channel::Kind kind, std::string_view bytes) {
  const std::scoped_lock lock(sending_);
  channel_.send(kind, bytes);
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
