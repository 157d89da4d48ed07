#include "formats/vst3/component_handler.h"

#include <cmath>

#include "sdk/vst3_text.h"

namespace trimpot::vst3 {

void ComponentHandler::detach() {
  const std::scoped_lock lock(mutex_);
  plugin_ = nullptr;
}

sb::tresult ComponentHandler::tell(std::function<void(Plugin::Listener&)> news) {
  const std::scoped_lock lock(mutex_);
  news_.push_back(std::move(news));
  if (!isMainThread()) return request(Change::callback);
  serve();
  return sb::kResultOk;
}

void ComponentHandler::serve() {
  const std::scoped_lock lock(mutex_);
  for (const auto& news : std::exchange(news_, {})) {
    if (Plugin* plugin = plugin_) news(plugin->listener);
  }
}

sb::tresult ComponentHandler::request(unsigned changes) {
  Plugin* plugin = plugin_;
  if (!plugin) return sb::kResultFalse;
  plugin->mailbox().request(changes);
  return sb::kResultOk;
}

void ComponentHandler::expectMainThread(const char* call) {
  if (Plugin* plugin = plugin_; plugin && !isMainThread()) plugin->mailbox().noteMisplaced(call);
}

sb::tresult ComponentHandler::edit(const Edit& edit) {
  const bool isOfGroup = edit.kind == Edit::Kind::groupBegin || edit.kind == Edit::Kind::groupEnd;
  if (!isOfGroup) expectMainThread("beginEdit, performEdit or endEdit off the UI thread");
  if (!isOfGroup && isMainThread() && beingSet == edit.id) {
    return tell([edit](Plugin::Listener& listener) { listener.echoed(edit); });
  }
  const std::scoped_lock lock(mutex_);
  if (Plugin* plugin = plugin_; plugin && edit.kind == Edit::Kind::value) plugin->mailbox().post({edit.id, edit.value});
  return tell([edit](Plugin::Listener& listener) { listener.edited(edit); });
}

sb::tresult ComponentHandler::performEdit(vst::ParamID id, vst::ParamValue value) {
  if (std::isnan(value)) return sb::kInvalidArgument;
  return edit({Edit::Kind::value, ParamId{id}, {std::clamp(value, 0.0, 1.0)}});
}

sb::tresult ComponentHandler::restartComponent(sb::int32 flags) {
  static constexpr std::pair<sb::int32, unsigned> meanings[] = {
      {vst::kReloadComponent, Change::reload | Change::restart},
      {vst::kIoChanged, Change::buses | Change::restart},
      {vst::kParamValuesChanged, Change::values},
      {vst::kLatencyChanged, Change::latency},
      {vst::kParamTitlesChanged, Change::parameters | Change::text},
      {vst::kMidiCCAssignmentChanged, Change::noteInput | Change::parameters},
      {vst::kNoteExpressionChanged, Change::noteInput},
      {vst::kIoTitlesChanged, Change::buses},
      {vst::kPrefetchableSupportChanged, Change::restart},
      {vst::kRoutingInfoChanged, Change::buses},
  };
  expectMainThread(flags == vst::kLatencyChanged ? misplacedLatencyNotice : "restartComponent off the UI thread");
  unsigned changes = 0;
  for (const auto& [flag, meaning] : meanings) changes |= (flags & flag) ? meaning : 0;
  // A plugin may take on a new latency only when it is activated. But from a thread of its own, as in JUCE
  // before 8.0.2, the notice is of a change that has been made, and that the host may have read long ago.
  const bool isFromHostThread = isMainThread() || std::this_thread::get_id() == audioThread;
  if ((changes & Change::latency) && isFromHostThread) changes |= Change::restart;
  return request(changes);
}

sb::tresult ComponentHandler::notifyProgramListChange(vst::ProgramListID, sb::int32) { return request(Change::text); }

sb::tresult ComponentHandler::setDirty(sb::TBool state) {
  return tell([state](Plugin::Listener& listener) { listener.dirtied(state != 0); });
}

sb::tresult ComponentHandler::requestOpenEditor(sb::FIDString) {
  return tell([](Plugin::Listener& listener) { listener.editorRequested(); });
}

sb::tresult ComponentHandler::requestBusActivation(vst::MediaType type, vst::BusDirection direction, sb::int32 index,
                                                   sb::TBool state) {
  const std::scoped_lock lock(mutex_);
  const BusKey bus{type, direction, index};
  if (requestFor(bus) == (state != 0)) return sb::kResultOk;
  busRequests_[bus] = state != 0;
  return request(Change::buses | Change::restart);  // Buses are switched only while the plugin is inactive.
}

std::optional<bool> ComponentHandler::requestFor(const BusKey& bus) {
  const std::scoped_lock lock(mutex_);
  const auto found = busRequests_.find(bus);
  return found == busRequests_.end() ? std::nullopt : std::optional(found->second);
}

sb::tresult ComponentHandler::start(ProgressType type, const sb::tchar* description, ID& id) {
  const std::scoped_lock lock(mutex_);
  Plugin* plugin = plugin_;
  if (!plugin) return sb::kResultFalse;
  const bool restoresState = type == AsyncStateRestoration;
  const auto name = description ? toUtf8(WideView(description)) : restoresState ? "loading its state" : "working";
  id = ++taskEvents_;
  tasks_[id] = {plugin->info().name + ": " + name, restoresState};
  return update(id, 0);
}

sb::tresult ComponentHandler::update(ID id, vst::ParamValue fraction) {
  const std::scoped_lock lock(mutex_);
  const auto found = tasks_.find(id);
  Plugin* plugin = plugin_;
  if (found == tasks_.end() || !plugin || std::isnan(fraction)) return sb::kResultFalse;
  if (std::exchange(found->second.fraction, fraction) != fraction) ++taskEvents_;
  plugin->context().showTask(found->second.name, std::min(fraction, 0.99));
  return sb::kResultOk;
}

sb::tresult ComponentHandler::finish(ID id) {
  const std::scoped_lock lock(mutex_);
  const auto task = tasks_.extract(id);
  Plugin* plugin = plugin_;
  if (task.empty() || !plugin) return sb::kResultFalse;
  plugin->context().showTask(task.mapped().name, 1);
  return sb::kResultOk;
}

std::optional<std::uint64_t> ComponentHandler::restoreProgress() {
  const std::scoped_lock lock(mutex_);
  const bool isRestoring = std::ranges::any_of(tasks_, [](const auto& task) { return task.second.restoresState; });
  return isRestoring ? std::optional(taskEvents_) : std::nullopt;
}

}  // namespace trimpot::vst3
