#pragma once

#include <utility>

#include "kit/vst3/processor.h"
#include "sdk/vst3_text.h"

namespace trimpot::kit {

/// Says what the core has to say in the words of `IComponentHandler`. All is [main].
class Vst3Link final : public Format {
 public:
  /// Throws if the plugin's declarations are at fault.
  explicit Vst3Link(const Entry& entry) : instance(entry, *this), processor(instance) {}

  void setHandler(vst::IComponentHandler* handler) {
    for (auto& task : std::exchange(tasks_, {})) {
      if (task.listener) task.listener->finish(task.id);
      if (handler) tasks_.push_back({task.progress});
    }
    handler_ = handler;
    reportTasks();
  }
  /// VST3 cannot wake the main thread, so this runs on a timer and after the host's own calls.
  void idle() {
    instance.idle();
    reportTasks();
  }

  void wake() override {}
  void announce(News news) override {
    if (!handler_) return;
    if (const auto more = handlerAs<vst::IComponentHandler2>(); more && (news & news::dirty)) more->setDirty(true);
    if (const auto flags = restartFlags(news)) handler_->restartComponent(flags);
  }
  void send(const Edit& edit) override {
    if (!handler_) return;
    if (edit.step == Edit::Step::begin) handler_->beginEdit(edit.id);
    if (edit.step == Edit::Step::value)
      handler_->performEdit(edit.id, instance.registry.find(edit.id)->scale.toNormalized(edit.position));
    if (edit.step == Edit::Step::end) handler_->endEdit(edit.id);
  }
  void group(bool open) override {
    if (const auto more = handlerAs<vst::IComponentHandler2>()) open ? more->startGroupEdit() : more->finishGroupEdit();
  }
  bool requestEditor() override {
    const auto more = handlerAs<vst::IComponentHandler2>();
    return more && more->requestOpenEditor(vst::ViewType::kEditor) == kResultOk;
  }
  bool requestBus(Direction direction, std::size_t index, bool active) override {
    const auto buses = handlerAs<vst::IComponentHandlerBusActivation>();
    const auto way = direction == Direction::input ? vst::kInput : vst::kOutput;
    return buses && buses->requestBusActivation(vst::kAudio, way, index, active) == kResultOk;
  }
  void follow(const std::shared_ptr<TaskProgress>& progress) override {
    tasks_.push_back({progress});
    reportTasks();
  }
  HostTransport transport(std::size_t frame) const override { return processor.transport(frame); }
  bool deliver(const Outgoing& event) override { return processor.deliver(event); }

 private:
  struct Followed {
    std::shared_ptr<TaskProgress> progress;
    sb::IPtr<vst::IProgress> listener{};
    vst::IProgress::ID id = 0;
    double fraction = 0;
  };

  template <class Interface>
  sb::IPtr<Interface> handlerAs() const {
    return vst3::query<Interface>(handler_);
  }

  int32 restartFlags(News news) {
    const auto flagIf = [&](News which, int32 flag) { return (news & which) ? flag : 0; };
    // A restart that is under way is not asked for again, and neither is a reload by the state that a reload brings.
    const News asked = std::exchange(asked_, (asked_ | news) & ~flagIf(news::parameters, news::parametersDue) &
                                                 ~flagIf(news::buses, news::busesDue));
    const bool reloading = (asked & news::parametersDue) || (news & news::restored);
    return flagIf(news::values | news::parameters, vst::kParamValuesChanged) |
           flagIf(news::names | news::parameters, vst::kParamTitlesChanged) |
           flagIf(news::parametersDue | (reloading ? 0 : news::parameters), vst::kReloadComponent) |
           flagIf(news::busesDue | ((asked & news::busesDue) ? 0 : news::buses), vst::kIoChanged) |
           flagIf(news::busNames, vst::kIoTitlesChanged) | flagIf(news::latency, vst::kLatencyChanged) |
           flagIf(news::midiMap, vst::kMidiCCAssignmentChanged) |
           flagIf(news::expressions, vst::kNoteExpressionChanged) | flagIf(news::routing, vst::kRoutingInfoChanged) |
           flagIf(news::realtime, vst::kPrefetchableSupportChanged);
  }

  void reportTasks() {
    for (auto& task : std::exchange(tasks_, {})) {
      const bool finished = task.progress->finished;
      if (!task.listener && !finished) start(task);
      const double fraction = task.progress->fraction;
      if (task.listener && std::exchange(task.fraction, fraction) != fraction) task.listener->update(task.id, fraction);
      if (task.listener && finished) task.listener->finish(task.id);
      if (!finished) tasks_.push_back(std::move(task));
    }
  }

  void start(Followed& task) const {
    const auto listener = handlerAs<vst::IProgress>();
    const bool restoring = task.progress->kind == Task::Kind::restoring;
    const auto type = restoring ? vst::IProgress::AsyncStateRestoration : vst::IProgress::UIBackgroundTask;
    vst::String128 description;
    vst3::toUtf16(task.progress->description, description);
    if (listener && listener->start(type, description, task.id) == kResultOk) task.listener = listener;
  }

  // Ahead of the instance, whose plugin may use them from its constructor on.
  sb::IPtr<vst::IComponentHandler> handler_;
  std::vector<Followed> tasks_;
  News asked_ = 0;

 public:
  Instance instance;
  Vst3Processor processor;
  sb::IPtr<vst3::IRunLoop> runLoop;  ///< Null if the host offers none outside a window.
};

}  // namespace trimpot::kit
