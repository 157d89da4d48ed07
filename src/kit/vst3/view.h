#pragma once

#include "kit/editor_window.h"
#include "kit/vst3/connection.h"

namespace trimpot::kit {

/// The editor in a VST3 host's window. All is [main].
class Vst3View final : public vst3::Object<sb::IPlugView, sb::IPlugViewContentScaleSupport> {
 public:
  Vst3View(sb::FUnknown& plugin, Vst3Link& link, std::unique_ptr<EditorWindow> editor)
      : plugin_(&plugin), link_(link), editor_(std::move(editor)) {}

  tresult isPlatformTypeSupported(sb::FIDString type) override {
    return resultOf(type && std::string_view(type) == vst3::windowType);
  }

  tresult attached(void* parent, sb::FIDString type) override {
    auto loop = vst3::query<vst3::IRunLoop>(frame_);
    if (!loop) loop = link_.runLoop;
    if (isPlatformTypeSupported(type) != kResultOk) return kResultFalse;
    if (!editor_->attach(reinterpret_cast<std::uintptr_t>(parent))) return kResultFalse;
    editor_->show(true);
    timer_.emplace(loop, EditorWindow::tickMilliseconds, [this] {
      const sb::IPtr<Vst3View> alive(this);
      editor_->tick();
      link_.idle();
    });
    if (timer_->isRunning()) return kResultOk;
    removed();
    return kResultFalse;
  }

  tresult removed() override {
    timer_.reset();
    editor_->detach();
    return kResultOk;
  }

  tresult getSize(sb::ViewRect* size) override {
    if (!size) return kInvalidArgument;
    *size = {0, 0, editor_->width(), editor_->height()};
    return kResultOk;
  }

  tresult setContentScaleFactor(ScaleFactor factor) override {
    if (!editor_->setScale(factor)) return kResultFalse;
    sb::ViewRect size;
    getSize(&size);
    if (frame_ && timer_) frame_->resizeView(this, &size);
    return kResultOk;
  }

  tresult setFrame(sb::IPlugFrame* frame) override {
    frame_ = frame;
    return kResultOk;
  }

  tresult canResize() override { return kResultFalse; }
  tresult checkSizeConstraint(sb::ViewRect* size) override { return getSize(size); }
  tresult onSize(sb::ViewRect*) override { return kResultOk; }
  tresult onFocus(sb::TBool) override { return kResultOk; }
  tresult onWheel(float) override { return kResultFalse; }
  tresult onKeyDown(sb::char16, int16, int16) override { return kResultFalse; }
  tresult onKeyUp(sb::char16, int16, int16) override { return kResultFalse; }

 private:
  sb::IPtr<sb::FUnknown> plugin_;  // Some hosts let go of the plugin before its view.
  Vst3Link& link_;
  sb::IPlugFrame* frame_ = nullptr;
  std::unique_ptr<EditorWindow> editor_;
  std::optional<Timer> timer_;
};

}  // namespace trimpot::kit
