// Probes that need the host's run loop: for deferred work, and to load state slowly.
#include "probes/common/deferred.h"
#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

/// Calls `tick` every 5 ms while the probe is initialised.
struct Ticking : Vst3Probe {
  struct Timer : vst3::Member<vst3::ITimerHandler> {
    std::function<void()> tick;
    void onTimer() override { tick(); }
  } timer;

  tresult initialize(sb::FUnknown* context) override {
    if (!expect(runLoop, "setHostContext", "the context is an IRunLoop")) return kResultFalse;
    runLoop->registerTimer(&timer, 5);
    return Vst3Probe::initialize(context);
  }
  tresult terminate() override {
    runLoop->unregisterTimer(&timer);
    return Vst3Probe::terminate();
  }
};

struct DeferredWork : Ticking {
  Deferred work{*this, 2};
  struct Watcher : vst3::Member<vst3::IEventHandler> {
    std::function<void()> ready;
    void onFDIsSet(int) override { ready(); }
  } watcher;

  DeferredWork() {
    timer.tick = [this] { finish(Deferred::timer); };
    watcher.ready = [this] { finish(Deferred::descriptor); };
    reach = [this](Stage stage) {
      if (stage == Stage::load) runLoop->registerEventHandler(&watcher, work.signal.descriptor);
      if (stage == Stage::unload) runLoop->unregisterEventHandler(&watcher);
      return true;
    };
  }
  void finish(Deferred::Job job) {
    expect(onMainThread(), "IRunLoop", "handlers run on the main thread");
    work.finish(job);
  }
};

// A load takes 60 ticks, and tells IProgress. Another task, which no render need wait for, never ends.
struct SlowState : Ticking {
  static constexpr int ticks = 60;
  std::string pending;
  int left = 0;
  vst::IProgress::ID task = 0;

  SlowState() {
    add({.id = 1, .name = "First"});
    add({.id = 2, .name = "Second"});
    load = [this](const std::string& state) {
      if (left > 0) return true;  // The same state again, for its controller.
      const auto progress = vst3::query<vst::IProgress>(handler);
      if (!expect(progress, "setState", "the handler is an IProgress")) return false;
      progress->start(vst::IProgress::UIBackgroundTask, STR16("Indexing the library"), task);
      progress->start(vst::IProgress::AsyncStateRestoration, STR16("Reading samples"), task);
      pending = state;
      left = ticks;
      return true;
    };
    timer.tick = [this] {
      if (left == 0) return;
      const auto progress = vst3::query<vst::IProgress>(handler);
      progress->update(task, 1 - static_cast<double>(--left) / ticks);
      if (left > 0) return;
      restore(pending);
      progress->finish(task);
    };
  }
};

const Add deferred("Deferred", create<DeferredWork>);
const Add slowState("Slow State", create<SlowState>);

}  // namespace
}  // namespace trimpot::probes
