#pragma once

#include <map>
#include <mutex>
#include <thread>
#include <tuple>

#include "plugin/plugin.h"
#include "sdk/vst3.h"

namespace trimpot::vst3 {

constexpr const char* misplacedLatencyNotice = "restartComponent off the UI thread, with a new latency";

/// What an edit controller tells its host. Plugins also call this from threads that they should not, so each call
/// only takes a note, or passes it on from the main thread.
class ComponentHandler final : public Object<vst::IComponentHandler, vst::IComponentHandler2, vst::IProgress,
                                             vst::IComponentHandlerBusActivation, vst::IUnitHandler> {
 public:
  using BusKey = std::tuple<vst::MediaType, vst::BusDirection, sb::int32>;

  explicit ComponentHandler(Plugin& plugin) : context_(plugin.context()), plugin_(&plugin) {}
  /// A task of the plugin's may hold on to this after the plugin has ended.
  void detach();

  /// [main] Passes on what came from other threads.
  void serve();
  /// Whether the plugin has asked for this bus to be on or off.
  std::optional<bool> requestFor(const BusKey& bus);
  std::optional<std::uint64_t> restoreProgress();
  /// [main] While set, an edit of this parameter is the plugin echoing the host, and is dropped.
  std::optional<ParamId> beingSet;
  /// The thread that last ran a block.
  std::atomic<std::thread::id> audioThread;

  sb::tresult PLUGIN_API beginEdit(vst::ParamID id) override { return edit({Edit::Kind::begin, ParamId{id}}); }
  sb::tresult PLUGIN_API performEdit(vst::ParamID id, vst::ParamValue value) override;
  sb::tresult PLUGIN_API endEdit(vst::ParamID id) override { return edit({Edit::Kind::end, ParamId{id}}); }
  sb::tresult PLUGIN_API restartComponent(sb::int32 flags) override;

  sb::tresult PLUGIN_API setDirty(sb::TBool state) override;
  sb::tresult PLUGIN_API requestOpenEditor(sb::FIDString name) override;
  sb::tresult PLUGIN_API startGroupEdit() override { return edit({Edit::Kind::groupBegin}); }
  sb::tresult PLUGIN_API finishGroupEdit() override { return edit({Edit::Kind::groupEnd}); }

  sb::tresult PLUGIN_API requestBusActivation(vst::MediaType type, vst::BusDirection direction, sb::int32 index,
                                              sb::TBool state) override;

  sb::tresult PLUGIN_API start(ProgressType type, const sb::tchar* description, ID& id) override;
  sb::tresult PLUGIN_API update(ID id, vst::ParamValue fraction) override;
  sb::tresult PLUGIN_API finish(ID id) override;

  sb::tresult PLUGIN_API notifyUnitSelection(vst::UnitID) override { return sb::kResultOk; }
  sb::tresult PLUGIN_API notifyProgramListChange(vst::ProgramListID, sb::int32) override;

 private:
  struct Task {
    std::string name;
    bool restoresState = false;
    double fraction = 0;
  };
  sb::tresult edit(const Edit& edit);
  sb::tresult tell(std::function<void(Plugin::Listener&)> news);
  sb::tresult request(unsigned changes);
  void expectMainThread(const char* call);
  bool isMainThread() const { return context_.isMainThread(); }

  const HostContext& context_;
  std::recursive_mutex mutex_;
  std::atomic<Plugin*> plugin_;
  std::vector<std::function<void(Plugin::Listener&)>> news_;
  std::map<BusKey, bool> busRequests_;
  std::map<ID, Task> tasks_;
  std::uint64_t taskEvents_ = 0;
};

}  // namespace trimpot::vst3
