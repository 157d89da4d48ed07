// A probe that needs a timer, a descriptor and a callback from the host's main thread.
#include "probes/clap/base.h"
#include "probes/common/deferred.h"

namespace trimpot::probes {
namespace {

struct DeferredWork : ClapProbe {
  Deferred work{*this, 3};
  clap_id timer = CLAP_INVALID_ID;

  DeferredWork() {
    reach = [this](Stage stage) {
      const auto& timers = hostExtension<clap_host_timer_support_t>(CLAP_EXT_TIMER_SUPPORT);
      const auto& descriptors = hostExtension<clap::HostPosixFd>(clap::posixFdId);
      if (stage == Stage::load) {
        return timers.register_timer(host, 5, &timer) && descriptors.add(host, work.signal.descriptor, clap::fdRead);
      }
      if (stage == Stage::unload)
        return timers.unregister_timer(host, timer) && descriptors.remove(host, work.signal.descriptor);
      if (stage == Stage::block && transport.playing && now() == 0) later([this] { work.finish(Deferred::callback); });
      return true;
    };
  }

  void onTimer(clap_id id) override {
    expectMainThread("on_timer");
    if (id == timer) work.finish(Deferred::timer);
  }

  void onDescriptor(int descriptor, std::uint32_t flags) override {
    expectMainThread("on_fd");
    if (descriptor == work.signal.descriptor && flags == clap::fdRead) work.finish(Deferred::descriptor);
  }
};

const Add deferred("Deferred", create<DeferredWork>);

}  // namespace
}  // namespace trimpot::probes
