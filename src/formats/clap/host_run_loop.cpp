#include "formats/clap/callbacks.h"

namespace trimpot::clap {
namespace {

bool addTimer(const clap_host_t* host, std::uint32_t milliseconds, clap_id* id) {
  auto& self = Callbacks::of(host);
  *id = self.nextTimer++;
  const auto period = static_cast<int>(std::min<std::uint32_t>(milliseconds, INT32_MAX));
  self.timers[*id] = self.owner.context().loop.every(period, [&self, id = *id] {
    const auto guard = self.owner.busy("running a timer");
    if (const auto* timers = self.extension<clap_plugin_timer_support_t>(CLAP_EXT_TIMER_SUPPORT)) {
      timers->on_timer(self.plugin, id);
    }
  });
  return true;
}

bool removeTimer(const clap_host_t* host, clap_id id) { return Callbacks::of(host).timers.erase(id) > 0; }

bool watch(Callbacks& self, int fd, std::uint32_t flags) {
  const RunLoop::Readiness wanted{(flags & fdRead) != 0, (flags & fdWrite) != 0};
  self.descriptors[fd] = self.owner.context().loop.watch(fd, wanted, [&self, fd](RunLoop::Readiness ready) {
    const auto guard = self.owner.busy("reading a file descriptor of its own");
    if (const auto* descriptors = self.extension<PluginPosixFd>(posixFdId)) {
      descriptors->onFd(self.plugin, fd,
                        (ready.read ? fdRead : 0) | (ready.write ? fdWrite : 0) | (ready.error ? fdError : 0));
    }
  });
  return true;
}

bool addDescriptor(const clap_host_t* host, int fd, std::uint32_t flags) {
  auto& self = Callbacks::of(host);
  return fd >= 0 && !self.descriptors.contains(fd) && watch(self, fd, flags);
}

bool modifyDescriptor(const clap_host_t* host, int fd, std::uint32_t flags) {
  auto& self = Callbacks::of(host);
  return self.descriptors.contains(fd) && watch(self, fd, flags);
}

bool removeDescriptor(const clap_host_t* host, int fd) { return Callbacks::of(host).descriptors.erase(fd) > 0; }

}  // namespace

const clap_host_timer_support_t hostTimers{addTimer, removeTimer};
const HostPosixFd hostDescriptors{addDescriptor, modifyDescriptor, removeDescriptor};

}  // namespace trimpot::clap
