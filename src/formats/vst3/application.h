#pragma once

#include <map>
#include <mutex>

#include "plugin/host_context.h"
#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// The context that a factory or a plugin is initialised with. It offers the run loop too, since without an editor
/// there is no frame to offer it.
class Application final : public Object<vst::IHostApplication, vst::IPlugInterfaceSupport, IRunLoop> {
 public:
  Application(HostContext& context, const Label& plugin) : context_(context), plugin_(plugin) {}

  /// Drops the timers and watches that the plugin has left behind.
  void stopServing();

  sb::tresult PLUGIN_API getName(vst::String128 name) override;
  sb::tresult PLUGIN_API createInstance(sb::TUID classId, sb::TUID interfaceId, void** object) override;
  sb::tresult PLUGIN_API isPlugInterfaceSupported(const sb::TUID id) override;

  sb::tresult PLUGIN_API registerEventHandler(IEventHandler* handler, int fd) override;
  sb::tresult PLUGIN_API unregisterEventHandler(IEventHandler* handler) override { return remove(handler); }
  sb::tresult PLUGIN_API registerTimer(ITimerHandler* handler, sb::uint64 milliseconds) override;
  sb::tresult PLUGIN_API unregisterTimer(ITimerHandler* handler) override { return remove(handler); }

 private:
  sb::tresult add(const void* handler, RunLoop::Registration registration);
  sb::tresult remove(const void* handler);

  HostContext& context_;
  Label plugin_;
  std::mutex mutex_;
  std::multimap<const void*, RunLoop::Registration> registrations_;
};

}  // namespace trimpot::vst3
